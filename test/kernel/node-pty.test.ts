// The signal keys once more, on terminals that owe nothing to our harness.
import { describe, expect, test } from '@jest/globals';
import { spawn } from 'optional-node-pty';
import { constants, tcgetattr, tcsetattr, VDSUSP } from '../../lib';
import { describeIf, fixture, root, testIf, until } from '../helpers';

function open(file, args) {
  const terminal = spawn(file, args, {
    cwd: root,
    encoding: null,
    env: { ...process.env, PS1: 'prompt> ' },
  });
  const session = {
    terminal,
    output: '',
    exited: new Promise((resolve) => terminal.onExit(resolve)),
  };
  terminal.onData((data) => (session.output += data));
  return Object.assign(session, {
    async take(pattern) {
      await until(() => pattern.test(session.output));
      const match = pattern.exec(session.output);
      session.output = session.output.slice(match.index + match[0].length);
      return match[0];
    },
    async [Symbol.asyncDispose]() {
      terminal.kill('SIGKILL');
      await session.exited;
    },
  });
}

/** Types `keys` at a child that configured its own terminal, and resolves with its report. */
async function report(setup, keys) {
  await using child = open(process.execPath, [fixture('reporter.cjs'), JSON.stringify(setup)]);
  await child.take(/"ready"/);
  child.terminal.write(Buffer.from(`${keys}.\n`, 'latin1'));
  return JSON.parse(await child.take(/{.*}/));
}

const DISABLED = String.fromCharCode(constants._POSIX_VDISABLE);

describeIf(spawn, 'node-pty is not built')('under node-pty', () => {
  describe.each([true, false])('with icanon %s', (icanon) => {
    describe.each([
      ['intr', '\x03', 'SIGINT'],
      ['quit', '\x1c', 'SIGQUIT'],
      ['susp', '\x1a', 'SIGTSTP'],
    ])('%s', (name, key, signal) => {
      test(`raises ${signal}, and is not read`, async () => {
        expect(await report({ settings: { icanon } }, `a${key}b`)).toEqual({
          signals: [signal],
          input: 'ab',
        });
      });

      test('is data with ISIG off', async () => {
        expect(await report({ settings: { icanon, isig: false } }, key)).toEqual({
          signals: [],
          input: key,
        });
      });

      test('can be remapped through c_cc', async () => {
        const setup = { settings: { icanon }, raw: { [`V${name.toUpperCase()}`]: 0x18 } };
        expect(await report(setup, `${key}\x18`)).toEqual({ signals: [signal], input: key });
      });

      test('can be disabled', async () => {
        expect(await report({ settings: { icanon, [name]: null } }, key + DISABLED)).toEqual({
          signals: [],
          input: key + DISABLED,
        });
      });
    });

    test('^Y is data with dsusp: null, on every system', async () => {
      expect(await report({ settings: { icanon, dsusp: null } }, 'a\x19')).toEqual({
        signals: [],
        input: 'a\x19',
      });
    });

    const acts = VDSUSP !== undefined && process.platform !== 'freebsd';
    testIf(acts, 'this kernel does not act on DSUSP')('DSUSP raises SIGTSTP', async () => {
      expect(await report({ settings: { icanon, dsusp: '^Y' } }, 'a\x19')).toEqual({
        signals: ['SIGTSTP'],
        input: 'a',
      });
    });
    testIf(!acts, 'this kernel acts on DSUSP')('^Y is data by default', async () => {
      expect(await report({ settings: { icanon } }, 'a\x19')).toEqual({
        signals: [],
        input: 'a\x19',
      });
    });
  });

  test('a node-pty terminal is an Fd, and its remapped INTR kills', async () => {
    await using child = open('cat', []);
    child.terminal.write('up\n');
    await child.take(/up\r\nup/);
    tcsetattr(child.terminal, constants.TCSANOW, tcgetattr(child.terminal).with({ intr: '^X' }));
    child.terminal.write('\x18');
    expect(await child.exited).toMatchObject({ signal: 2 });
  });

  test("a remapped SUSP really stops a shell's job", async () => {
    await using shell = open('sh', ['-i']);
    await shell.take(/prompt> /);
    const code =
      'const t = require("ttysig"); t.tcsetattr(0, 0, t.tcgetattr(0).with({ susp: "^X" })); console.log(6 * 7); setTimeout(() => {}, 6e4)';
    shell.terminal.write(`'${process.execPath}' -e '${code}'\n`);
    await shell.take(/42/);
    shell.terminal.write('\x18');
    expect(await shell.take(/Stopped|Suspended/)).toBeTruthy();
    shell.terminal.write('kill -KILL %1; echo $((6 * 7))\n');
    await shell.take(/42/);
  });
});
