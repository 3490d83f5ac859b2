// Two installed copies of ttysig in one process.
import { afterAll, describe, expect, test } from '@jest/globals';
import { cpSync } from 'node:fs';
import { binaryFolder } from '../../lib/base';
import { expectClean, modesOn, node, ready, root, scratch } from '../helpers';

const folder = scratch();
afterAll(() => folder[Symbol.dispose]());
for (const name of ['package.json', 'dist'])
  cpSync(`${root}/${name}`, `${folder.path}/${name}`, { recursive: true });
cpSync(`${binaryFolder()}/ttysig.node`, `${folder.path}/build/Release/ttysig.node`);

const OTHER = `require(${JSON.stringify(folder.path)})`;
const FIRST = `configure(0, { echo: false }, { enter: '(1', leave: '1)' })`;
const SECOND = `configure(0, { icanon: false }, { enter: '(2', leave: '2)' })`;
const WAIT = `say('ready'); stay();`;
const marks = (job) => job.output.match(/\(\d|\d\)/g).join('');

async function expectAsOneCopy(job) {
  await job.press('^Z');
  await job.waitForStop();
  await expectClean(job);
  await job.fg();
  await job.waitForOutput('(1(2');
  await expect(job).toHaveSettings({ echo: false, icanon: false });
  await job.press('^\\');
  await expect(job).toExitWith({ signal: 'SIGQUIT' });
  await expectClean(job);
  expect(marks(job)).toBe('(1(22)1)(1(22)1)');
}

describe.each([
  ['another folder', OTHER],
  ['the same folder', `(delete require.cache[require.resolve('ttysig')], require('ttysig'))`],
])('with a second copy from %s', (_, load) => {
  const other = `const other = ${load}; if (other.configure === configure) throw 'the same';`;

  test('a stop and a death undo the guards of both', async () => {
    await using job = await ready(`${other} ${FIRST}; other.${SECOND}; ${WAIT}`);
    await expectAsOneCopy(job);
  });

  test.each([
    [0, { echo: true, icanon: false }, '(1(21)2)'],
    [1, { echo: false, icanon: true }, '(1(22)1)'],
  ])('guard %i ends, and the other stays', async (index, settings, expected) => {
    await using job = await ready(
      `${other} [${FIRST}, other.${SECOND}][${index}].restore(); ${WAIT}`,
    );
    expect(job.termios().toJSON()).toMatchObject(settings);
    job.kill('SIGHUP');
    await job.waitForExit();
    await expectClean(job);
    expect(marks(job)).toBe(expected);
  });

  test('output is followed once', async () => {
    await using job = await node(
      `${other} protect(); other.protect().restore(); other.protect(); write('\\x1b[>1u');`,
    );
    await job.waitForExit();
    expect(job.output).toBe('\x1b[>1u\x1b[<1u');
  });

  test("one's loan and suspend() release the other's guard", async () => {
    await using job =
      await node(`${other} configure(0, { echo: false }, { enter: '\\x1b[?25l', leave: '\\x1b[?25h' });
      other.lendTerminal(() => say('echo ' + tcgetattr(0).flag('echo'))); other.suspend(); ${WAIT}`);
    await job.waitForOutput('echo true');
    await job.waitForStop();
    await expectClean(job);
    await job.fg();
    await job.waitForOutput('ready');
    expect(await modesOn(job)).toEqual(['cursorHidden']);
  });
});

test('a second copy in a worker joins the first', async () => {
  const code = `${OTHER}.${SECOND}; require('fs').writeSync(2, 'ready'); setInterval(() => {}, 1e6);`;
  await using job = await ready(
    `${FIRST}; new (require('worker_threads').Worker)(${JSON.stringify(code)}, { eval: true });`,
  );
  await expectAsOneCopy(job);
});

test('a later release finds the leader, its version and its calls', async () => {
  await using job = await node(
    `const { version, ...calls } = process[Symbol.for('ttysig.leader')]; say(version + ' ' + Object.keys(calls));`,
  );
  await job.waitForOutput(
    '1 claimForeground,configure,lendTerminal,preserveOnExit,protect,readSecret,signalKeys,suspend\r',
  );
});

test('a copy follows a leader of a later version', async () => {
  await using job =
    await node(`Object.defineProperty(process, Symbol.for('ttysig.leader'), { value: { version: 2, protect: () => say('later') } });
    ${OTHER}.protect();`);
  await job.waitForOutput('later');
});
