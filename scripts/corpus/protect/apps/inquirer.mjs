import { editor, input, select } from '@inquirer/prompts';

const choices = ['apple', 'banana', 'cherry'].map((value) => ({ value }));
const questions = {
  input: () => input({ message: 'Name?' }),
  select: () => select({ message: 'Fruit?', choices }),
  editor: () => editor({ message: 'Story?', default: 'Once upon a time\n' }),
};

console.log('Welcome');
console.log(`Got ${await questions[process.argv[2]]()}`);
