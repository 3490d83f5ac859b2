import { describeIf, fixture, loads, slow } from '../helpers';
import { describeProgram } from './programs';

const project = fixture('programs/watched');

const needing = (name) => describeIf(!slow || loads(name), `${name} has no binary for this system`);

needing('@parcel/watcher')('Jest', () =>
  describeProgram('jest --watchAll', {
    args: ['node_modules/jest/bin/jest.js', '--watchAll', '-i', '-c', `${project}/package.json`],
    screen: /1 passed[^]*Press Enter to trigger a test run/,
    answer: (job) => job.write('t'),
    result: 'Pattern Mode Usage',
    onCtrlC: { exit: { code: 0 } },
  }),
);

needing('rollup')('Vitest', () =>
  describeProgram('vitest watch', {
    args: ['node_modules/vitest/vitest.mjs', 'watch', '--root', project],
    screen: /1 passed[^]*press q to quit/,
    answer: (job) => job.write('h'),
    result: 'Watch Usage',
    onCtrlC: { exit: { code: 130 } },
    hidesErrors: true,
  }),
);
