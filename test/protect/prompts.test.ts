import { fixture, shows } from '../helpers';
import { describeProgram } from './programs';

async function secondQuestion(job) {
  await shows(job, 'Name?');
  await job.waitForSettings({ icanon: false });
  await job.write('Ann\r');
}

const questions = (name, more) =>
  describeProgram(name, {
    args: [fixture(`programs/${name}.mjs`)],
    reach: secondQuestion,
    screen: /Fruit\?\n.*apple\n.*banana/,
    answer: (job) => job.write('\x1b[B\r'),
    result: 'Ann takes banana',
    ...more,
  });

questions('inquirer', {
  typical: true,
  onCtrlC: { exit: { code: 1 }, shows: 'ExitPromptError' },
  leaves: { SIGTERM: ['cursorHidden'], 'a throw': ['cursorHidden'] },
});

questions('clack', {
  onCtrlC: { exit: { code: 0 }, shows: 'cancelled' },
  leaves: { SIGTERM: ['cursorHidden'], 'a throw': ['cursorHidden'] },
});

questions('readline', {
  screen: 'Fruit?',
  answer: (job) => job.write('banana\r'),
  onCtrlC: { exit: { code: 0 }, shows: 'cancelled' },
});

questions('ink', {
  async reach(job) {
    await secondQuestion(job);
    // It draws before it switches raw mode on.
    await shows(job, 'Fruit?');
    await job.waitForSettings({ icanon: false });
  },
  answer: (job) => job.write('\r'),
  onCtrlC: { exit: { code: 0 } },
});

questions('ora', {
  reach: undefined,
  screen: 'Picking fruit',
  answer: (job) => job.signalProgram('SIGWINCH'),
  // It listens for the key, but never starts to read.
  onCtrlC: { raises: ['SIGINT'], exit: { signal: 'SIGINT' } },
});
