// A watch mode with single-key shortcuts. ^C and ^Z work even while a build blocks the event loop.
import { watch } from 'node:fs';
import { configure } from 'ttysig';

let builds = 0;
function build(reason) {
  console.log(`Build ${++builds} (${reason}). Press r to rebuild, q to quit.`);
}

configure(process.stdin, { mode: 'cbreak' });

process.stdin.setEncoding('utf8').on('data', (keys) => {
  for (const key of keys) {
    if (key === 'r') build('key');
    if (key === 'q') process.exit();
  }
});
watch(process.argv[2] ?? '.', () => build('change'));
build('start');
