import { intro, isCancel, outro, select } from '@clack/prompts';

intro('Welcome');
const options = ['apple', 'banana', 'cherry'].map((value) => ({ value }));
const fruit = await select({ message: 'Fruit?', options });
outro(isCancel(fruit) ? 'Cancelled' : `Got ${fruit}`);
