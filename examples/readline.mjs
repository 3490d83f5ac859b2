// A readline prompt whose ^Z stops the whole job. Node's own stops only this process, so under
// `npm run` the shell never gets the terminal back. And its ^C would end with status 0.
import { createInterface } from 'node:readline';
import { protect } from 'ttysig';

protect({ keys: ['intr', 'quit', 'susp'] });

const prompt = createInterface({ input: process.stdin, output: process.stdout });

prompt.on('line', (line) => {
  console.log(line.toUpperCase());
  prompt.prompt();
});
prompt.prompt();
