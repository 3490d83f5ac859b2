// What must hold in a sandbox that lacks something: `gvisor` or `no-proc`. It prints 'sandbox: ok'.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { connect } from 'node:net';
import { fileURLToPath } from 'node:url';
import { constants, openpty, tcdrain, tcflow, tcflush, tcgetattr, tcsetattr } from 'ttysig';
import { spawnJob } from 'ttysig/testing';

const root = fileURLToPath(new URL('../..', import.meta.url));
const gvisor = process.argv[2] === 'gvisor';
const UNSUPPORTED = { code: 'ERR_TTYSIG_UNSUPPORTED' };
const options = { cwd: root, timeout: 30_000 };

const cli = (...args) =>
  spawnSync(process.execPath, [`${root}/dist/cli/main.js`, ...args], { encoding: 'utf8' });
const node = (code, more) =>
  spawnJob(process.execPath, ['-e', `const t = require('ttysig'); ${code}`], {
    ...options,
    ...more,
  });

async function jobsStartStopAndEnd() {
  for (const orphaned of [false, true]) {
    const job = await spawnJob('sh', ['-c', 'read line; echo "<$line>"; read line'], {
      ...options,
      orphaned,
    });
    await job.write('one\n');
    await job.waitForOutput('<one>');
    if (!orphaned) {
      job.kill('SIGSTOP');
      assert.equal(await job.waitForStop(), 'SIGSTOP');
      await job.fg();
    }
    job.kill('SIGTERM');
    assert.equal((await job.waitForEnd()).signal, 'SIGTERM');
    await job.close();
  }
}

async function survivorsCountAndAreKilled() {
  const folder = mkdtempSync('/tmp/ttysig-sandbox-');
  const socket = `${folder}/socket`;
  const job = await node(`const child = require('child_process').spawn(process.execPath, ['-e',
    'require("ttysig").setpgid(0, 0); process.on("SIGHUP", () => {}); net.createServer().listen(process.argv[1], () => console.log(process.pid))', ${JSON.stringify(socket)}]);
    child.stdout.once('data', (pid) => process.stdout.write('pid ' + pid, () => process.exit()));`);
  const pid = Number((await job.waitForOutput(/pid (\d+)\s/))[1]);
  await job.waitForExit();
  await assert.rejects(job.waitForEnd({ timeout: 200 }), { code: 'ERR_TTYSIG_TIMEOUT' });
  if (gvisor)
    assert.deepEqual(
      (await job.processes()).map((one) => one.pid),
      [pid],
    );
  else await assert.rejects(job.processes(), { ...UNSUPPORTED, message: /\/proc/ });
  await job.close();
  // Not by its pid, since a zombie stays where no one collects orphans.
  await assert.rejects(once(connect(socket), 'connect'), { code: 'ECONNREFUSED' });
  rmSync(folder, { recursive: true });
}

async function aGuardKeepsToTheForeground() {
  const job = await node(
    `t.configure(0, { echo: false }); console.log('front ' + t.isForeground() + ' ' + (t.tcgetsid(0) === t.getsid()));
    process.on('SIGUSR2', () => t.readSecret('Secret: ').then((text) => console.log('got ' + text))); setInterval(() => {}, 1e6);`,
    { background: true },
  );
  await job.waitForOutput('front false true');
  assert.equal(job.termios().flag('echo'), true);
  await job.fg();
  await job.waitForSettings({ echo: false });
  job.kill('SIGUSR2');
  await job.waitForOutput('Secret: ');
  await job.write('word\n');
  await job.waitForOutput('got word');
  job.kill('SIGTERM');
  await job.waitForExit();
  assert.equal(job.termios().flag('echo'), true);
  await job.close();
}

/** A later gVisor may have them. */
async function missingCallsAreNamed() {
  const { slave } = openpty();
  for (const call of [
    () => tcflush(slave, constants.TCIFLUSH),
    () => tcflow(slave, constants.TCOON),
    () => tcdrain(slave),
    () => tcsetattr(slave, constants.TCSAFLUSH, tcgetattr(slave)),
  ]) {
    await (async () => call())().catch(({ code }) => assert.equal(code, UNSUPPORTED.code));
  }
}

function theProbeReportsEveryRule() {
  const { status, stdout } = cli('probe', '--json');
  const { rules } = JSON.parse(stdout);
  const having = (result) => rules.filter((rule) => rule.result === result);
  assert.equal(rules.length, 40);
  assert.ok(having('holds').length > 10);
  assert.deepEqual(having(gvisor ? 'unknown' : 'differs'), []);
  for (const { detail } of having('unknown')) assert.match(detail, /\/proc/);
  if (!gvisor) {
    const unseen = having('unknown').map(({ id }) => id);
    assert.deepEqual(unseen.sort(), ['pending', 'susp', 'tstp-group', 'ttin']);
  }
  assert.equal(status, gvisor ? 1 : 2);
}

async function whatNeedsProcSaysSo() {
  await assert.rejects(spawnJob('true', [], { trace: true }), {
    ...UNSUPPORTED,
    message: /\/proc/,
  });
  const { status, stderr } = cli('check', '--', 'cat');
  assert.deepEqual([status, /\/proc/.test(stderr)], [2, true]);
}

async function checkFallsBack() {
  await assert.rejects(spawnJob('true', [], { trace: true }), UNSUPPORTED);
  const { stdout } = cli('check', '--json', '--only', 'intr,term', '--', 'sleep', '600');
  const [intr, term] = JSON.parse(stdout).checks;
  assert.match(intr.detail, /^It (could not be tried|died by SIGINT)/);
  assert.equal(term.detail, 'It died by SIGTERM.');
}

await jobsStartStopAndEnd();
await survivorsCountAndAreKilled();
await aGuardKeepsToTheForeground();
await missingCallsAreNamed();
theProbeReportsEveryRule();
await (gvisor ? checkFallsBack() : whatNeedsProcSaysSo());
console.log('sandbox: ok');
