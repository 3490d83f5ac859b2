import { describe, expect, test } from '@jest/globals';
import { execFileSync, spawn } from 'node:child_process';
import { closeSync, openSync, readSync, writeSync } from 'node:fs';
import { open } from 'node:fs/promises';
import * as ttysig from '../../lib';
import { constants, openpty, tcgetattr, tcgetwinsize, tcsetattr, tcsetwinsize } from '../../lib';
import {
  defaults,
  detached,
  linux,
  node,
  pty,
  rejection,
  compileC,
  simulated,
  testIf,
  thrown,
} from '../helpers';

const { TCSANOW, TCSADRAIN, TCSAFLUSH } = constants;
const onLinux = testIf(linux, "it is about Linux's ptys");
const freebsd = process.platform === 'freebsd';
const change = (fd, settings, when = TCSANOW) => tcsetattr(fd, when, tcgetattr(fd).with(settings));

function read(fd) {
  const buffer = Buffer.alloc(100);
  return buffer.toString('latin1', 0, readSync(fd, buffer));
}

test("the constants are frozen, and are what a C program's headers say", () => {
  // A prebuild was compiled with other headers, which may know a name more.
  const prints = Object.keys(constants).map(
    (name) => `\n#ifdef ${name}\nprintf("${name} %u,", (unsigned)(${name}));\n#endif\n`,
  );
  const input = `#define _GNU_SOURCE\n#include <stdio.h>\n#include <termios.h>\n#include <unistd.h>\nint main(void) { ${prints.join('')} }`;
  using compiled = compileC(input);
  const all = String(execFileSync(compiled.path)).split(',').slice(0, -1);
  // glibc 2.42 has rates, where ours stay the kernel's codes.
  const rates = linux && all.includes('B9600 9600');
  const values = all.filter((text) => !rates || !/^(B\d+|EXT[AB]|TTYDEF_SPEED) /.test(text));

  expect(Object.entries(constants).map((entry) => entry.join(' '))).toEqual(
    expect.arrayContaining(values),
  );
  expect(values.length).toBeGreaterThan(100);
  expect(Object.isFrozen(constants)).toBe(true);
  expect([ttysig.VINTR, ttysig.VQUIT, ttysig.VSUSP]).toEqual([
    constants.VINTR,
    constants.VQUIT,
    constants.VSUSP,
  ]);
});

describe('tcsetattr', () => {
  test.each([TCSANOW, TCSADRAIN, TCSAFLUSH])('sets raw fields, with action %i', (when) => {
    using terminal = pty();
    const termios = tcgetattr(terminal.slave);
    termios.c_lflag = (termios.c_lflag & ~constants.ECHO) | constants.NOFLSH;
    termios.c_cc[ttysig.VINTR] = 0x18;
    tcsetattr({ fd: terminal.slave }, when, termios);
    expect(tcgetattr(terminal.slave).toJSON()).toMatchObject({
      echo: false,
      noflsh: true,
      intr: '^X',
    });
  });

  test.each([
    ['TCSANOW keeps', TCSANOW, 'early\n'],
    ['TCSAFLUSH drops', TCSAFLUSH, 'late\n'],
  ])('%s unread input', (_, when, expected) => {
    using terminal = pty();
    writeSync(terminal.master, 'early\n');
    for (let echo = ''; !echo.endsWith('\n');) echo += read(terminal.master);
    change(terminal.slave, {}, when);
    writeSync(terminal.master, 'late\n');
    expect(read(terminal.slave)).toBe(expected);
  });

  onLinux('is all or nothing: a pty refuses 7 bits with parity, so echo stays too', () => {
    using terminal = pty();
    const error = thrown(() => change(terminal.slave, { csize: 7, parenb: true, echo: false }));
    expect(error).toMatchObject({ code: 'ERR_TTYSIG_NOT_APPLIED', parts: ['csize', 'parenb'] });
    expect(error.message).toContain('csize is 8, not 7; parenb is false, not true');
    expect(tcgetattr(terminal.slave)).toEqual(defaults());
  });

  onLinux('refuses a slot that libc has and the kernel lacks', () => {
    using terminal = pty();
    const termios = tcgetattr(terminal.slave);
    termios.c_cc[31] = 1;
    expect(thrown(() => tcsetattr(terminal.slave, TCSANOW, termios)).parts).toEqual(['c_cc[31]']);
  });

  onLinux('carries unknown bits through a round trip', () => {
    using terminal = pty();
    const termios = tcgetattr(terminal.slave);
    termios.c_lflag |= 1 << 31;
    tcsetattr(terminal.slave, TCSANOW, termios);
    change(terminal.slave, { mode: 'raw' });
    expect(tcgetattr(terminal.slave).c_lflag >>> 31).toBe(1);
    expect(defaults().diff(termios)).toEqual([{ name: 'c_lflag', from: 0, to: 2 ** 31 }]);
  });

  // FreeBSD's ptys go no faster than 115,200.
  test.each([50, 9600, 31250, 115200, ...(freebsd ? [] : [250000, 4000000])])(
    'sets %i baud, and keeps it through other changes',
    (speed) => {
      using terminal = pty({ settings: { speed } });
      change(terminal.slave, { echo: false });
      expect(tcgetattr(terminal.slave)).toMatchObject({ ispeed: speed, ospeed: speed });
    },
  );

  onLinux("a speed's constant is its code in c_cflag", () => {
    using terminal = pty({ settings: { speed: 9600 } });
    expect(tcgetattr(terminal.slave).c_cflag & constants.CBAUD).toBe(constants.B9600);
  });

  onLinux('sets the two speeds apart', () => {
    using terminal = pty({ settings: { ispeed: 1200, ospeed: 75123 } });
    expect(tcgetattr(terminal.slave).toJSON()).toMatchObject({ ispeed: 1200, ospeed: 75123 });
  });

  test.each([
    [
      'a short c_cc',
      { c_cc: new Uint8Array(5) },
      'ERR_OUT_OF_RANGE',
      /length of c_cc must be \d+ \(NCCS\). Received 5/,
    ],
    ['an array as c_cc', { c_cc: [1] }, 'ERR_INVALID_ARG_TYPE', /c_cc must be a Uint8Array/],
    ['a fractional flag word', { c_lflag: 1.5 }, 'ERR_OUT_OF_RANGE', /c_lflag .* Received 1.5/],
    [
      'a missing flag word',
      { c_iflag: undefined },
      'ERR_INVALID_ARG_TYPE',
      /c_iflag must be a number/,
    ],
    ['a negative speed', { ospeed: -1 }, 'ERR_OUT_OF_RANGE', /ospeed/],
  ])('refuses %s, and changes nothing', (_, fields, code, message) => {
    using terminal = pty();
    const termios = Object.assign(defaults().with({ echo: false }), fields);
    expect(thrown(() => tcsetattr(terminal.slave, TCSANOW, termios))).toMatchObject({
      code,
      message: expect.stringMatching(message),
    });
    expect(tcgetattr(terminal.slave)).toEqual(defaults());
  });

  test('refuses a wrong action, and settings in place of a Termios', () => {
    using terminal = pty();
    expect(() => tcsetattr(terminal.slave, 99, defaults())).toThrow(
      'one of constants.TCSANOW, TCSADRAIN, TCSAFLUSH. Received 99',
    );
    expect(() => tcsetattr(terminal.slave, TCSANOW, { echo: false })).toThrow(
      'a Termios from tcgetattr()',
    );
  });
});

describe.each(
  Object.entries({
    tcgetattr: [],
    tcsetattr: [TCSANOW, defaults()],
    tcdrain: [],
    tcsendbreak: [],
    tcflush: [constants.TCIFLUSH],
    tcflow: [constants.TCOON],
    tcgetwinsize: [],
    tcsetwinsize: [{ rows: 1 }],
    tcgetpgrp: [],
    tcsetpgrp: [process.pid],
    tcgetsid: [],
    ttyname: [],
    configure: [{}],
    isForeground: [],
    claimForeground: [],
    signalKeys: [],
  }),
)('%s', (name, rest) => {
  const fault = (fd) => rejection((async () => ttysig[name](fd, ...rest))());

  test('calls /dev/null and a socket no terminal', async () => {
    const child = spawn('cat');
    const device = await open('/dev/null');
    const faults = [await fault(device), await fault(child.stdin._handle.fd)];
    child.kill();
    await device.close();
    expect(faults).toMatchObject([{ code: 'ENOTTY' }, { code: 'ENOTTY' }]);
  });

  test('names the fault of a bad descriptor', async () => {
    const file = await open(__filename);
    expect(await fault(file)).toMatchObject({
      code: 'ENOTTY',
      errno: -25,
      syscall: expect.any(String),
      message: expect.stringContaining(`descriptor ${file.fd} is not`),
    });
    await file.close();
    expect((await fault(file)).message).toContain('this handle is closed');
    expect(await fault(99999)).toMatchObject({
      code: 'EBADF',
      message: expect.stringContaining('99999 is not open'),
    });
    for (const fd of [-1, 1.5, NaN, 2 ** 32])
      expect(await fault(fd)).toMatchObject({ name: 'RangeError', code: 'ERR_OUT_OF_RANGE' });
    for (const fd of ['0', null, {}, 1n])
      expect(await fault(fd)).toMatchObject({ name: 'TypeError', code: 'ERR_INVALID_ARG_TYPE' });
  });
});

testIf(linux, 'elsewhere only a session that ends revokes it')(
  'a terminal that has hung up is called so',
  () => {
    const { master, slave } = openpty();
    closeSync(master);
    const error = thrown(() => tcgetattr(slave));
    closeSync(slave);
    expect(error).toMatchObject({ code: 'EIO', message: expect.stringContaining('hung up') });
  },
);

testIf(simulated, "it needs the simulation's NetBSD")('so is one that answers as if closed', () => {
  const { stdout } = detached(
    `const { master, slave } = openpty(); require('fs').closeSync(master);
    try { tcgetattr(slave); } catch ({ code }) { console.log(code); }`,
    { env: { ...process.env, TTYSIG_SIMULATE: 'netbsd' } },
  );
  expect(stdout).toBe('EIO\n');
});

test('a terminal that has left raw mode equals the one from before', () => {
  using terminal = pty();
  const before = tcgetattr(terminal.slave);
  change(terminal.slave, { mode: 'raw' });
  tcsetattr(terminal.slave, TCSANOW, before);
  expect(tcgetattr(terminal.slave)).toEqual(before);
});

test('tcflush drops unread input', () => {
  using terminal = pty();
  writeSync(terminal.master, 'early\n');
  ttysig.tcflush(terminal.slave, constants.TCIFLUSH);
  writeSync(terminal.master, 'late\n');
  expect(read(terminal.slave)).toBe('late\n');
});

onLinux('tcflow holds and releases output', () => {
  using terminal = pty();
  const fd = openSync(terminal.path, 0o1 | 0o400 | 0o4000); // O_WRONLY, O_NOCTTY, O_NONBLOCK
  ttysig.tcflow(fd, constants.TCOOFF);
  expect(thrown(() => writeSync(fd, 'x')).code).toBe('EAGAIN');
  ttysig.tcflow(fd, constants.TCOON);
  expect(writeSync(fd, 'x')).toBe(1);
  closeSync(fd);
});

test('tcdrain and tcsendbreak outlive their descriptor', async () => {
  using terminal = pty();
  const fd = openSync(terminal.path, require('node:fs').constants.O_NOCTTY);
  const calls = [ttysig.tcdrain(fd), ttysig.tcsendbreak(fd).catch(({ code }) => code)];
  closeSync(fd);
  const hasBreak = !simulated && !process.platform.endsWith('bsd');
  expect(await Promise.all(calls)).toEqual([
    undefined,
    hasBreak ? undefined : 'ERR_TTYSIG_UNSUPPORTED',
  ]);
});

test('the window size changes in part, or not at all', () => {
  using terminal = pty({ rows: 10 });
  tcsetwinsize(terminal.slave, { columns: 132, xpixel: 800 });
  expect(() => tcsetwinsize(terminal.slave, { rows: 5, columns: 65536 })).toThrow(
    'columns must be an integer from 0 to 65535',
  );
  expect(() => tcsetwinsize(terminal.slave, { cols: 5 })).toThrow(
    /Unknown dimension 'cols'.*columns/,
  );
  expect(tcgetwinsize(terminal.slave)).toEqual({ rows: 10, columns: 132, xpixel: 800, ypixel: 0 });
});

test('ttyname agrees with tty(1), for both ends', () => {
  using terminal = pty();
  const path = execFileSync('tty', {
    stdio: [terminal.slave, 'pipe', 'inherit'],
    encoding: 'utf8',
  }).trim();
  expect([terminal.path, ttysig.ttyname(terminal.slave), ttysig.ttyname(terminal.master)]).toEqual([
    path,
    path,
    path,
  ]);
});

test("openpty's descriptors are closed on exec", () => {
  using terminal = pty();
  const script = '[ -t "$0" ] || [ -t "$1" ] || echo closed';
  expect(
    String(execFileSync('sh', ['-c', script, String(terminal.master), String(terminal.slave)])),
  ).toBe('closed\n');
});

test('a failed openpty leaks no descriptor', () => {
  const lowestFree = () => {
    using terminal = pty();
    return [terminal.master, terminal.slave];
  };
  const before = lowestFree();
  expect(() => openpty({ settings: { ehco: false } })).toThrow("Did you mean 'echo'?");
  expect(lowestFree()).toEqual(before);
});

test('groups and sessions are read and changed', async () => {
  await using job = await node(`
    const child = require('node:child_process').spawn(process.execPath, ['-e',
      'require("ttysig").setpgid(0, 0); console.log(); setInterval(() => {}, 1e6)']);
    child.stdout.once('data', () => {
      const own = [getpgid() === process.pid, tcgetpgrp(0) === process.pid, getsid() === process.ppid, tcgetsid(0) === getsid(child.pid)];
      tcsetpgrp(0, child.pid);
      say([...own, getpgid(child.pid) === child.pid, tcgetpgrp(0) === child.pid] + '.');
    });`);
  expect((await job.waitForOutput(/(.*)\.\r\n/))[1]).toBe('true,true,true,true,true,true');
  expect(thrown(() => ttysig.getpgid(2 ** 30))).toMatchObject({
    code: 'ESRCH',
    syscall: 'getpgid',
  });
  expect(thrown(() => ttysig.setpgid(-1, 0)).code).toBe('ERR_OUT_OF_RANGE');
});

test('the addon works in worker threads, also when they are terminated in mid-call', () => {
  const { status, stdout, stderr } = detached(`
    const { Worker } = require('node:worker_threads');
    const code = \`
      const t = require('ttysig'), { parentPort, workerData: speed } = require('node:worker_threads');
      const { slave } = t.openpty({ settings: { speed } });
      let right = 0;
      for (let i = 0; i < 5000; i++) right += t.tcgetattr(slave).ospeed === speed;
      parentPort.postMessage(right);
      (function again() { t.tcdrain(slave).then(again); })();\`;
    for (const workerData of [300, 1200, 9600, 19200]) {
      const worker = new Worker(code, { eval: true, workerData }).on('message', (right) => { console.log(right); worker.terminate(); });
    }`);
  expect({ status, stdout, stderr }).toEqual({ status: 0, stdout: '5000\n'.repeat(4), stderr: '' });
});

test('no call of the addon with wrong arguments crashes the process', () => {
  const { status, stdout } = detached(`
    const addon = require('./dist/base').addon();
    const detachedWords = new Uint32Array(39);
    structuredClone(detachedWords.buffer, { transfer: [detachedWords.buffer] });
    const junk = [undefined, null, 'x', -7, 1.5, NaN, 2 ** 40, 99999, true, {}, [], Symbol(), 1n, () => {},
      new Uint32Array(3), new Uint32Array(39), new Uint8Array(39), detachedWords];
    let refused = 0;
    for (const call of Object.values(addon)) {
      if (call === addon.openpty) continue;
      for (const a of junk) for (const b of junk) for (const c of [a, b]) {
        try { call(a, b, c, c, a, a, b, b); } catch (error) { if (error.code !== 'ERR_INVALID_ARG_TYPE') throw error; refused++; }
      }
    }
    console.log(refused > 10000);`);
  expect({ status, stdout }).toEqual({ status: 0, stdout: 'true\n' });
});
