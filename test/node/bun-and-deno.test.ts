import { describe, expect, test } from '@jest/globals';
import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { inspect } from '../../lib/testing/inspection';
import {
  block,
  describeIf,
  expectClean,
  installed,
  linux,
  program,
  root,
  scratch,
  simulated,
  slow,
  SLOW_ONLY,
  start,
  testIf,
  until,
} from '../helpers';

/** A command on PATH, or one that `fetchPackage` has brought for this checkout. */
function find(command, name, path) {
  if (installed(command)) return command;
  const cache = `${root}/${simulated ? '..' : '.cache'}/packages`;
  return (linux && process.arch === 'x64' && existsSync(cache) ? readdirSync(cache) : [])
    .map((folder) => `${cache}/${folder}/node_modules/${name}/${path}`)
    .find((file) => existsSync(file));
}

const bun = find('bun', '@oven/bun-linux-x64', 'bin/bun');
const deno = find('deno', '@deno/linux-x64-glibc', 'deno');
// Only the simulated build has the other systems' way to read.
const wanted = slow || simulated;
const under = (name, command) =>
  describeIf(wanted && command, wanted ? `${name} is not installed` : SLOW_ONLY);

const PRELUDE = String.raw`const { stdin } = process, fs = require('node:fs');
  const saw = (data) => data && say('saw ' + Buffer.from(data).toString().trim() + '.');
  const each = async (source) => { for await (const data of source) saw(data); };
  const ask = (options) => readSecret('Secret: ', options).then((text) => say('got ' + text + '.'), (error) => say('failed ' + error.code));
  const onCue = (action) => process.once('SIGWINCH', () => { action(); say('done'); });`;

const inBun = (code) => start(bun, ['-e', program(PRELUDE + code)]);
const inDeno = (code) =>
  start(deno, [
    'eval',
    `import { createRequire } from 'node:module'; const require = createRequire(${JSON.stringify(`${root}/`)}); ${program(PRELUDE + code)}`,
  ]);

async function asking(run, code) {
  const job = await run(code);
  await job.waitForOutput('Secret: ');
  return job;
}

async function cue(job) {
  job.kill('SIGWINCH');
  await job.waitForOutput('done');
}

/** Types a secret and then a line for the program, and sees that each arrives at its own place alone. */
async function expectApart(job) {
  await job.write('hunt');
  await job.write('er2\r');
  await job.waitForOutput(/got|saw|failed/);
  await job.write('shown\r');
  await job.waitForOutput(/saw .*\./);
  expect(job.output.match(/(got|saw) .*\./g)).toEqual(['got hunter2.', 'saw shown.']);
}

const READERS = {
  "a 'readable' listener": `stdin.on('readable', () => saw(stdin.read()));`,
  "a 'data' listener": `stdin.on('data', saw);`,
  'for await': 'each(stdin);',
  'read() on a timer': 'setInterval(() => saw(stdin.read()), 1);',
};
const OWN_STREAM = `new (require('node:tty').ReadStream)(fs.openSync('/dev/tty')).on('data', saw);`;

/** With these busy, a read in a thread starts late, as it does on a busy machine. */
const BUSY_THREADS = `for (let left = 2 * navigator.hardwareConcurrency; left--; ) require('node:crypto').pbkdf2('', '', 2e5, 8, 'sha256', () => {});`;

const kernelEdits = linux && !simulated;
const onLinux = testIf(
  kernelEdits,
  'only Linux shows a read that waits, and lets it keep others out',
);
const elsewhere = testIf(!kernelEdits, 'Linux lets our read keep the others out');

async function expectRefusal(run, reader) {
  await using job = await run(`${reader} setTimeout(ask);`);
  await job.waitForOutput('failed ERR_TTYSIG_BUSY');
  expect(job.output).not.toContain('Secret');
  await expect(job).toHaveRestoredTerminal();
  await job.write('shown\r');
  await job.waitForOutput('saw shown.');
}

function testsForBoth(run) {
  test('an abort rejects at once, and the next line is for the next reader', async () => {
    await using job = await asking(
      run,
      `const stop = new AbortController(); onCue(() => stop.abort());
      ask({ signal: stop.signal }).then(() => stdin.on('data', saw));`,
    );
    await job.write('half');
    await cue(job);
    await job.waitForOutput('failed ABORT_ERR');
    await job.write('shown\r');
    await job.waitForOutput('saw shown.');
  });

  test('lines that come together answer one question each, and the program then ends', async () => {
    await using job = await asking(run, 'ask().then(() => ask()).then(() => ask());');
    await job.write('one\rtwo\rthree\r');
    await expect(job).toExitWith({ code: 0 });
    expect(job.output).toMatch(/got one\.[^]*got two\.[^]*got three\./);
  });

  test.each([
    ['^C', 'SIGINT'],
    ['^Z', 'SIGTSTP'],
  ])('after a %s that a listener takes, the line starts afresh', async (key, signal) => {
    await using job = await asking(run, `process.on('${signal}', () => say('heard')); ask();`);
    await job.write('wrong');
    await until(() => inspect(job).unreadInput() === 0);
    await job.press(key);
    await job.waitForOutput('heard');
    await job.write('right\r');
    expect((await job.waitForOutput(/got (.*)\./))[1]).toBe('right');
  });

  onLinux('it refuses to ask while an fs.read waits', () =>
    expectRefusal(run, 'fs.read(0, (_, size, data) => saw(data.subarray(0, size)));'),
  );

  test('a SIGKILL that the program sends itself finds the terminal given back', async () => {
    await using job = await run(
      String.raw`configure(0, { echo: false }, { enter: '\x1b[?25l', leave: '\x1b[?25h' }); process.kill(process.pid, 'SIGKILL');`,
    );
    await expect(job).toExitWith({ signal: 'SIGKILL' });
    await expectClean(job);
  });
}

under('bun', bun)('under Bun', () => {
  testsForBoth(inBun);

  describe.each(Object.entries(READERS))('a secret stays away from %s', (_, reader) => {
    test('that reads already', async () => {
      await using job = await asking(
        inBun,
        `${reader} setTimeout(() => { ${BUSY_THREADS} ask(); });`,
      );
      await expectApart(job);
    });

    test('that begins during the question', async () => {
      await using job = await asking(inBun, `onCue(() => { ${reader} }); ${BUSY_THREADS} ask();`);
      await cue(job);
      await expectApart(job);
    });
  });

  test("a secret stays away from the console's lines, if they are asked for during the question", async () => {
    await using job = await asking(inBun, `onCue(() => each(console)); ${BUSY_THREADS} ask();`);
    await cue(job);
    await expectApart(job);
  });

  test('a secret stays away from Bun.stdin, which reads on when its reader has gone', async () => {
    await using job = await inBun(`(async () => {
      say('ready'); for await (const line of console) break;
      ${BUSY_THREADS} await ask(); stay(); each(Bun.stdin.stream());
    })();`);
    await job.waitForOutput('ready');
    await job.write('name\r');
    await job.waitForOutput('Secret: ');
    await expectApart(job);
  });

  onLinux('a secret stays away from a reader of Bun.stdin', async () => {
    await using job = await asking(inBun, `each(Bun.stdin.stream()); ${BUSY_THREADS} ask();`);
    await expectApart(job);
  });

  elsewhere('it refuses to ask while Bun.stdin has a reader', () =>
    expectRefusal(inBun, 'each(Bun.stdin.stream());'),
  );

  test("it refuses to ask while a stream of the program's own waits", () =>
    expectRefusal(inBun, OWN_STREAM));

  test('stdin, paused during the question, lets the program end', async () => {
    await using job = await asking(
      inBun,
      `stdin.on('data', saw); onCue(() => stdin.pause()); ask();`,
    );
    await cue(job);
    await job.write('hunter2\r');
    await expect(job).toExitWith({ code: 0 });
    expect(job.output).toContain('got hunter2.');
  });

  test('^Z drops what was typed while JavaScript was busy', async () => {
    using folder = scratch();
    const busy = `say('busy'); while (!fs.existsSync('${folder.path}/go')) ${block(1)}`;
    await using job = await asking(inBun, `onCue(() => { ${busy} }); ask();`);
    job.kill('SIGWINCH');
    await job.waitForOutput('busy');
    await job.write('dropped');
    await job.press('^Z');
    await job.waitForStop();
    await job.fg();
    await job.waitForOutput('Secret: ');
    writeFileSync(`${folder.path}/go`, '');
    await job.write('kept\r');
    expect((await job.waitForOutput(/got (.*)\./))[1]).toBe('kept');
  });

  test("a 'readable' listener gets nothing of what a child is to read during a loan", async () => {
    await using job = await inBun(`${READERS["a 'readable' listener"]}
      const child = () => require('node:child_process').spawn('sh', ['-c', 'trap "read line; echo got \\\\$line.; exit" USR1; echo pid $$.; while :; do sleep 0.01; done'], { stdio: 'inherit' });
      setTimeout(() => lendTerminal(() => require('node:events').once(child(), 'exit')));`);
    const pid = Number((await job.waitForOutput(/pid (\d+)\./))[1]);
    await job.write('first\r');
    await job.waitForOutput('first');
    process.kill(pid, 'SIGUSR1');
    expect((await job.waitForOutput(/(got|saw) first\./))[1]).toBe('got');
    await job.write('second\r');
    await job.waitForOutput('saw second.');
  });

  test('fg brings the settings back after a SIGSTOP that comes just after a SIGCONT listener', async () => {
    await using job = await inBun(
      `configure(0, { mode: 'cbreak' }); process.on('SIGCONT', () => {}); say('ready'); ${block()}`,
    );
    await job.waitForOutput('ready');
    job.kill('SIGSTOP');
    await job.waitForStop();
    job.configure({ mode: 'sane' });
    await job.fg();
    await job.waitForSettings({ mode: 'cbreak' });
  });
});

under('deno', deno)('under Deno', () => {
  testsForBoth(inDeno);

  test("a secret stays away from a stream of the program's own that begins during the question", async () => {
    await using job = await asking(inDeno, `onCue(() => { ${OWN_STREAM} }); ask();`);
    await cue(job);
    await expectApart(job);
  });

  test('it refuses to ask while Deno.stdin is being read', () =>
    expectRefusal(inDeno, 'each(Deno.stdin.readable);'));
});
