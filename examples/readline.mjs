// A readline prompt whose ^Z stops the whole job. Node's own stops only this process, so under
// `npm run` the shell never gets the terminal back.
import { createInterface } from 'node:readline';
import { isForeground, suspend } from 'ttysig';

const prompt = createInterface({ input: process.stdin, output: process.stdout });

prompt.on('SIGTSTP', () => {
  if (suspend() && isForeground()) prompt.prompt(true);
});

// Left to itself, readline would end with status 0.
prompt.on('SIGINT', () => process.kill(0, 'SIGINT'));

prompt.on('line', (line) => {
  console.log(line.toUpperCase());
  prompt.prompt();
});
prompt.prompt();
