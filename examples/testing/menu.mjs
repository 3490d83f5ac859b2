// The program under test: an Inquirer list.
import 'ttysig/register';
import { select } from '@inquirer/prompts';

const fruit = await select({ message: 'Fruit?', choices: ['apple', 'banana', 'cherry'] });
console.log(`You chose ${fruit}.`);
