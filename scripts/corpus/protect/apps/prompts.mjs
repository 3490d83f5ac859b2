import prompts from 'prompts';

console.log('Welcome');
const choices = ['apple', 'banana', 'cherry'].map((title) => ({ title, value: title }));
const { fruit } = await prompts({ type: 'select', name: 'fruit', message: 'Fruit?', choices });
console.log(`Got ${fruit}`);
