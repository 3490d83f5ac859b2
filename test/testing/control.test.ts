// Keys, signals and job control.
import { describe, expect, test } from '@jest/globals';
import { readdirSync, readlinkSync } from 'node:fs';
import { PtyJob } from '../../lib/testing/job';
import * as helpers from '../helpers';

const { linux, rejection, states, stopSleeper, testIf, until } = helpers;

const origins = testIf(
  !helpers.darwin && process.platform !== 'openbsd',
  'this kernel does not name the origin of a signal',
);
const brief = (job) => job.events.map(({ type, signal }) => (type === 'signal' ? signal : type));

// All of it a second time under the tracer, which must change nothing.
for (const trace of [false, true]) {
  (trace ? helpers.describeTraced : describe)(trace ? 'traced' : 'untraced', () => {
    const start = (command, args = [], options = {}) =>
      helpers.start(command, args, { trace, ...options });
    const sh = (script, options = {}) => helpers.sh(script, { trace, ...options });
    const ready = (code) => helpers.ready(code, { trace });

    test('a remapped INTR interrupts, and ^C is plain input', async () => {
      await using job = await start('cat', [], { settings: { intr: '^X' } });
      expect(await job.press('^C')).toEqual([]);
      expect(await job.press('intr')).toEqual(['SIGINT']);
      expect(await job.waitForExit()).toEqual({ code: null, signal: 'SIGINT', coreDumped: false });
    });

    test('plain sleep stops on ^Z and goes on after fg, and the events come in order', async () => {
      await using job = await start('sleep', ['600']);
      const emitted = [];
      job.on('event', (event) => emitted.push(event));
      expect(await job.press('ctrl+z')).toEqual(['SIGTSTP']);
      expect(await job.waitForStop()).toBe('SIGTSTP');
      expect([job.state, await states(job)]).toEqual(['stopped', ['stopped']]);
      await job.fg();
      expect([job.state, await states(job)]).toEqual(['running', ['running']]);
      await job.press('^C');
      await job.waitForExit();
      expect(brief(job)).toEqual([
        'SIGTSTP',
        'stopped',
        'SIGCONT',
        'continued',
        'SIGINT',
        'exited',
      ]);
      expect([job.state, emitted]).toEqual(['exited', job.events]);
    });

    // On macOS, the read wakes as the terminal is taken away, and raises SIGTTIN.
    test('^Z at a program that is reading raises SIGTSTP alone, and a read after bg raises SIGTTIN', async () => {
      await using job = await sh('echo ready; while :; do read line; done');
      await job.waitForOutput('ready');
      await helpers.idle(job);
      await job.press('^Z');
      await job.waitForStop();
      expect(brief(job)).toEqual(['SIGTSTP', 'stopped']);
      await job.bg();
      // On FreeBSD the read sleeps on until there is input.
      await job.write('\n');
      await job.waitForSignal('SIGTTIN');
    });

    test('press reports a signal that the program ignores, each time, also over unread input', async () => {
      await using job = await sh('trap "" INT; echo ready; sleep 600; :', {
        settings: { noflsh: true },
      });
      await job.waitForOutput('ready');
      for (let round = 0; round < 100; round++) {
        expect(await job.press('^C')).toEqual(['SIGINT']);
        await job.write('line\n');
      }
      expect(await job.press('x')).toEqual([]);
      expect(job.state).toBe('running');
    });

    test('press does not take the credit for a key that was written before it', async () => {
      await using job = await sh('trap "" INT; echo ready; sleep 600; :');
      await job.waitForOutput('ready');
      void job.write('\x03');
      expect(await job.press('x')).toEqual([]);
      expect(brief(job)).toEqual(['SIGINT']);
    });

    test('press does not take the credit for signals that the program sends to its group', async () => {
      await using job = await sh('trap "" QUIT; while :; do kill -QUIT 0; done');
      await job.waitForSignal('SIGQUIT');
      const pressOften = async (key) => (await job.press(...Array(20).fill(key))).join();
      job.configure({ isig: false });
      expect(await pressOften('^\\')).toBe('');
      job.configure({ isig: true, quit: null });
      expect(await pressOften('^\\')).toBe('');
      job.configure({ quit: '^\\' });
      expect(await job.press('^C')).toEqual(['SIGINT']);
    });

    test('a bad key or signal is refused', async () => {
      await using job = await start('cat', [], { settings: { susp: null } });
      await expect(job.press('susp')).rejects.toThrow('susp character is disabled');
      await expect(job.press('inter')).rejects.toThrow("Did you mean 'intr'?");
      await expect(job.press(null)).rejects.toThrow('key must be a character');
      await expect(job.write(5)).rejects.toThrow('data must be a string');
      expect(() => job.kill('SIGINTR')).toThrow("Did you mean 'SIGINT'?");
      expect(() => job.kill(0)).toThrow('signal must be an integer from 1');
      await expect(job.waitForSettings({ ech: true })).rejects.toThrow("Did you mean 'echo'?");
      expect([job.state, job.events]).toEqual(['running', []]);
    });

    origins('the origin tells a key from a kill() and from the harness', async () => {
      await using job = await ready(
        `process.on('SIGINT', () => {}); onKey(() => process.kill(-process.pid, 'SIGINT')); say('ready');`,
      );
      await job.press('^C');
      expect(await job.waitForSignal('SIGINT')).toEqual({
        type: 'signal',
        signal: 'SIGINT',
        origin: 'kernel',
      });
      await job.write('\n');
      expect(await job.waitForSignal()).toEqual({
        type: 'signal',
        signal: 'SIGINT',
        origin: 'process',
        sender: job.pid,
      });
      job.kill('SIGINT', { group: true });
      expect(await job.waitForSignal('SIGINT')).toEqual({
        type: 'signal',
        signal: 'SIGINT',
        origin: 'harness',
      });
    });

    test('SIGCLD is another name for SIGCHLD', async () => {
      await using job = await start('cat');
      job.kill('SIGCLD', { group: true });
      expect((await job.waitForSignal('SIGCLD')).signal).toBe('SIGCHLD');
    });

    test('a program that stops only its own pid shows as a stop with no signal', async () => {
      await using job = await sh('kill -TSTP $$');
      await job.waitForStop();
      expect(brief(job)).toEqual(['stopped']);
    });

    describe.each([false, true])('with orphaned: %s', (orphaned) => {
      test.each([
        ['the harness', 'exec sleep 600', (job) => job.kill('SIGSTOP', { group: true })],
        ['the job', 'read line; kill -STOP 0; exec sleep 600', (job) => job.write('\n')],
      ])('a SIGSTOP to the group from %s hangs nothing', async (_, script, stop) => {
        await using job = await sh(script, { orphaned });
        await stop(job);
        expect(await job.waitForStop()).toBe('SIGSTOP');
        await job.fg();
        expect(await job.press('^C')).toEqual(['SIGINT']);
        await job.waitForExit();
        expect(brief(job)).toEqual([
          'SIGSTOP',
          'stopped',
          'SIGCONT',
          'continued',
          'SIGINT',
          'exited',
        ]);
      });

      test('a SIGCONT from outside is noticed', async () => {
        await using job = await start('sleep', ['600'], { orphaned });
        job.kill('SIGSTOP');
        await job.waitForStop();
        process.kill(job.pid, 'SIGCONT');
        await until(() => job.state === 'running');
        expect(brief(job)).toEqual(['stopped', 'continued']);
      });

      test.each([
        ['the harness', (job) => job.kill('SIGKILL', { group: true })],
        ['the job', (job) => job.write('\n')],
      ])('a SIGKILL to the group from %s is a result like any other', async (_, kill) => {
        await using job = await sh('read line; kill -KILL 0', { orphaned });
        await kill(job);
        await expect(job).toExitWith({ signal: 'SIGKILL' });
        expect(brief(job)).toEqual(['SIGKILL', 'exited']);
      });
    });

    test('an orphaned job gets SIGTSTP and runs on', async () => {
      await using job = await start('cat', [], { orphaned: true, settings: { echo: false } });
      expect(await job.press('^Z')).toEqual(['SIGTSTP']);
      await job.write('alive\n');
      await job.waitForOutput('alive');
    });

    test('the recorder does not keep a group from being orphaned: a stopped survivor is hung up on', async () => {
      await using job = await sh('sleep 600 & exec head -n 1');
      await stopSleeper(job);
      await until(async () => (await states(job)).includes('stopped'));
      await job.write('\n');
      // The SIGHUP that comes with it may go to the stopped members alone. On NetBSD both do.
      if (process.platform !== 'netbsd') await job.waitForSignal('SIGCONT');
      await until(async () => (await job.processes()).length === 0);
    });

    test('a background job gets no keys, stops when it reads, and reads after fg', async () => {
      // Not cat: on macOS and OpenBSD a read that was stopped fails, and their cat gives up.
      await using job = await sh('until read line; do :; done; echo "$line"', {
        background: true,
        settings: { echo: false },
      });
      expect(await job.waitForStop()).toBe('SIGTTIN');
      expect(await job.press('^C')).toEqual([]);
      await job.bg();
      expect(await job.waitForStop()).toBe('SIGTTIN');
      await job.fg();
      await job.write('read\n');
      await job.waitForOutput('read');
      expect(brief(job).filter((name) => name === 'stopped')).toHaveLength(2);
    });

    test.each(['running', 'stopped'])('a hang-up reaches a %s job', async (state) => {
      await using job = await start('sleep', ['600']);
      if (state === 'stopped') await job.press('^Z').then(() => job.waitForStop());
      await job.hangup();
      await expect(job).toReceiveSignal('SIGHUP', { origin: 'harness' });
      await expect(job).toExitWith({ signal: 'SIGHUP' });
      expect(() => job.termios()).toThrow('has hung up');
      await expect(job.write('x')).rejects.toThrow('has hung up');
    });

    test('after a hang-up, a program that ignores SIGHUP finds the terminal gone', async () => {
      await using job = await sh('trap "" HUP; echo ready; read line || exit 9');
      await job.waitForOutput('ready');
      await job.hangup();
      await expect(job).toExitWith({ code: 9 });
    });

    test('resize raises SIGWINCH, and the program sees the size', async () => {
      await using job = await sh('read line; stty size');
      job.resize({ columns: 100 });
      await job.waitForSignal('SIGWINCH');
      await job.write('\n');
      await job.waitForOutput('24 100');
    });

    test('a wrapper that dies on ^C leaves a survivor that is listed, and its late output is kept', async () => {
      const child = `process.on('SIGINT', () => process.once('SIGUSR2', () => { console.log('late'); process.exit(); }) && console.log('cleaning'));
    console.log('ready'); setInterval(() => {}, 1e6)`;
      await using job = await ready(
        `require('node:child_process').spawn(process.execPath, ['-e', ${JSON.stringify(child)}], { stdio: 'inherit' });`,
      );
      await job.press('^C');
      await expect(job).toExitWith({ signal: 'SIGINT' });
      await job.waitForOutput('cleaning');
      expect(await job.processes()).toEqual([
        {
          pid: expect.any(Number),
          ppid: expect.any(Number),
          pgid: job.pgid,
          state: 'running',
          command: expect.stringContaining('SIGUSR2'),
        },
      ]);
      job.kill('SIGUSR2', { group: true });
      await job.waitForOutput('late');
      expect((await rejection(job.waitForOutput('more'))).code).toBe('ERR_TTYSIG_ENDED');
    });

    test('exit(130), death by SIGINT, a caught SIGINT and a time-out are four results', async () => {
      const ending = async (trap) => {
        await using job = await sh(`${trap}; echo ready; while :; do :; done`);
        await job.waitForOutput('ready');
        await job.press('^C');
        return await job.waitForExit(trap.includes('""') ? { timeout: 50 } : {}).then(
          ({ code, signal }) => code ?? signal,
          (error) => error.code,
        );
      };
      const traps = ['trap "exit 130" INT', ':', 'trap "exit 0" INT', 'trap "" INT'];
      expect(await Promise.all(traps.map(ending))).toEqual([
        130,
        'SIGINT',
        0,
        'ERR_TTYSIG_TIMEOUT',
      ]);
    });

    testIf(linux, 'it reads /proc')('the recorder holds one descriptor, a socket', async () => {
      await using job = await start('cat');
      const folder = `/proc/${PtyJob.harnessOf(job).startReport.recorder}/fd`;
      expect(readdirSync(folder).map((fd) => readlinkSync(`${folder}/${fd}`))).toEqual([
        expect.stringMatching(/^socket:/),
      ]);
    });
  });
}
