// Uses both entry points, in whatever runtime starts it. It prints 'smoke: ok' if all is well.
import assert from 'node:assert/strict';
import process from 'node:process';
import { configure, constants, openpty, tcgetattr, tcsetattr, VINTR } from 'ttysig';
import { spawnJob } from 'ttysig/testing';

if (process.argv.includes('--guarded')) {
  configure(0, { mode: 'cbreak' }, { leave: 'left' });
  process.on('SIGTERM', () => {
    console.log('heard');
    for (;;);
  });
  console.log('ready');
  await new Promise(() => setInterval(() => {}, 1e6));
}

const { slave } = openpty();
tcsetattr(slave, constants.TCSANOW, tcgetattr(slave).with({ intr: '^X', speed: 9600 }));
assert.deepEqual([tcgetattr(slave).c_cc[VINTR], tcgetattr(slave).ospeed], [0x18, 9600]);

// The arguments are the command that starts this runtime, if it is more than its path.
const [runtime = process.execPath, ...flags] = process.argv.slice(2);
const job = await spawnJob(runtime, [...flags, process.argv[1], '--guarded'], { timeout: 60_000 });
await job.waitForOutput('ready');
job.kill('SIGTERM');
await job.waitForOutput('heard');
assert.equal(
  job.output.includes('ERR_TTYSIG_UNSUPPORTED'),
  'Bun' in globalThis || 'Deno' in globalThis,
);
assert.deepEqual(await job.press('^Z'), ['SIGTSTP']);
await job.waitForStop();
assert.equal(job.termios().flag('echo'), true);
await job.fg();
await job.waitForSettings({ echo: false });
await job.press('^\\');
assert.equal((await job.waitForExit()).signal, 'SIGQUIT');
assert.equal(job.termios().flag('echo'), true);
assert.match((await job.screen()).lines.join(), /left.*left/);
await job.close();
console.log('smoke: ok');
