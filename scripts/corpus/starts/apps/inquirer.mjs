import { select } from '@inquirer/prompts';

const output = process.stdout.isTTY ? process.stdout : process.stderr;
const choices = ['apple', 'banana', 'cherry'].map((value) => ({ value }));
const theme = { icon: { cursor: '>' } };
console.log(`Got ${await select({ message: 'Fruit?', choices, theme }, { output })}`);
