// Uses both entry points, in whatever runtime starts it. It prints 'smoke: ok' if all is well.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import process from 'node:process';
import {
  configure,
  constants,
  exitAs,
  lendTerminal,
  openpty,
  protect,
  spawnForeground,
  tcgetattr,
  tcsetattr,
  VINTR,
} from 'ttysig';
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

if (process.argv.includes('--protected')) {
  protect({ onResume: () => process.stdout.write('resumed\n') });
  process.stdin.setRawMode(true);
  process.stdout.write('\x1b[?25l');
  const script = 'stty -a | grep -c " icanon"; stty raw';
  lendTerminal(() => spawnSync('sh', ['-c', script], { stdio: 'inherit' }));
  console.log('ready');
  await new Promise(() => setInterval(() => {}, 1e6));
}

if (process.argv.includes('--launcher')) {
  spawnForeground('sh', ['-c', 'stty -echo; echo ready; read line']).on('exit', exitAs);
  await new Promise(() => setInterval(() => {}, 1e6));
}

const { slave } = openpty();
tcsetattr(slave, constants.TCSANOW, tcgetattr(slave).with({ intr: '^X', speed: 9600 }));
assert.deepEqual([tcgetattr(slave).c_cc[VINTR], tcgetattr(slave).ospeed], [0x18, 9600]);
if (constants.CBAUD) assert.equal(tcgetattr(slave).c_cflag & constants.CBAUD, constants.B9600);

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

const second = await spawnJob(runtime, [...flags, process.argv[1], '--protected'], {
  timeout: 60_000,
});
const state = async () => [
  second.termios().flag('icanon'),
  (await second.screen()).modes.cursorHidden,
];
await second.waitForOutput(/1\r\n[^]*resumed[^]*ready/);
assert.deepEqual(await second.press('^Z'), ['SIGTSTP']);
await second.waitForStop();
assert.deepEqual(await state(), [true, false]);
await second.fg();
await second.waitForOutput('resumed');
assert.deepEqual(await state(), [false, true]);
await second.close();

const third = await spawnJob(runtime, [...flags, process.argv[1], '--launcher'], {
  timeout: 60_000,
});
await third.waitForOutput('ready');
await third.press('^C');
assert.equal((await third.waitForExit()).signal, 'SIGINT');
// qemu-user names a wrong session for a terminal, so there the launcher does not repair it.
if (!runtime.includes('qemu')) assert.equal(third.termios().flag('echo'), true);
await third.close();
console.log('smoke: ok');
