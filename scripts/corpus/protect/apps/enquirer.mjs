import enquirer from 'enquirer';

console.log('Welcome');
const choices = ['apple', 'banana', 'cherry'];
try {
  const { fruit } = await enquirer.prompt({
    type: 'select',
    name: 'fruit',
    message: 'Fruit?',
    choices,
  });
  console.log(`Got ${fruit}`);
} catch {
  process.exitCode = 1;
}
