// The TypeScript layer, with the constants and the errnos of other systems' headers.
import { describe, expect, test } from '@jest/globals';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { fixture, pty, thrown } from '../helpers';
import { loadAs, systems } from './other-system';

describe.each(['macOS', 'FreeBSD'])("with %s's constants", (name) => {
  const { constants, tcgetattr, tcsetattr, VDSUSP } = loadAs(name);
  const saved = readFileSync(fixture(`stored/format-1.${name}.txt`), 'utf8').trim();
  const base = tcgetattr(0).with({ stty: saved });

  test('VDSUSP is there; cbreak switches it off, and sane on', () => {
    expect(VDSUSP).toBe(11);
    expect(base.with({ dsusp: '^X' }).c_cc[11]).toBe(0x18);
    expect(base.with({ mode: 'cbreak' }).char('dsusp')).toBeNull();
    expect(base.with({ dsusp: null, status: null }).with({ mode: 'sane' }).toJSON()).toMatchObject({
      dsusp: '^Y',
      status: '^T',
    });
  });

  test('0xff disables a character, and 0 is one', () => {
    expect(base.with({ intr: null }).c_cc[8]).toBe(0xff);
    expect(base.with({ intr: 0 }).char('intr')).toBe('^@');
    expect(base.c_cc).toHaveLength(20);
  });

  test('NOFLSH works at bit 31, also where JavaScript makes it negative', () => {
    const termios = base.with({});
    termios.c_lflag |= constants.NOFLSH;
    expect(termios.c_lflag).toBeLessThan(0);
    expect(termios.flag('noflsh')).toBe(true);
    expect(termios.save()).toContain('lflag=800005cb');
    expect(base.diff(termios)).toEqual([{ name: 'noflsh', from: false, to: true }]);
    tcsetattr(0, constants.TCSANOW, termios);
    expect(tcgetattr(0)).toEqual(base.with({ noflsh: true }));
    expect(termios.with({ noflsh: false })).toEqual(base);
  });

  test('a saved state of format 1 opens whole, and a cut-off one not at all', () => {
    expect(base.save()).toBe(saved);
    expect(base.toJSON()).toMatchObject({
      speed: 9600,
      intr: '^C',
      eol: null,
      echo: true,
      csize: 8,
    });
    expect(() => base.with({ stty: saved.slice(0, 60) })).toThrow('cut off');
    expect(() => base.with({ stty: '500:5:bf:8a3b:3' })).toThrow('from Linux');
  });

  test('flags that share bits survive toJSON()', () => {
    for (const settings of [
      { ccts_oflow: true },
      { crtscts: true },
      { stty: '-tabs' },
      { oxtabs: true },
    ]) {
      const state = base.with(settings);
      expect(state).not.toEqual(base);
      expect(base.with(state.toJSON())).toEqual(state);
    }
  });

  test("Linux's toJSON() text travels here, but for what this system lacks", () => {
    const json = JSON.parse(readFileSync(fixture('stored/format-1.linux.json'), 'utf8'));
    expect(base.with({ ...json, iutf8: false }).toJSON()).toMatchObject({
      intr: '^X',
      quit: null,
      icanon: false,
      tabdly: 3,
    });
    expect(thrown(() => base.with({ ...json, iutf8: false, xcase: true })).code).toBe(
      'ERR_TTYSIG_UNSUPPORTED',
    );
  });
});

describe.each(['macOS', 'FreeBSD', 'NetBSD', 'OpenBSD'])('on %s', (name) => {
  const { constants, others } = systems[name];

  test('every setting survives save(), toJSON() and toString()', () => {
    const blank = loadAs(name).tcgetattr(0);
    const state = blank.with({ mode: 'sane', speed: 9600, dsusp: '^X', crtscts: true, csize: 8 });
    for (const stored of [{ stty: state.save() }, state.toJSON(), { stty: String(state) }])
      expect(blank.with(stored).toJSON()).toEqual(state.toJSON());
    expect(state.char('dsusp')).toBe('^X');
  });

  test("the kernel's PENDIN is no setting, and stored text that has it opens", () => {
    let local = constants.ICANON;
    const { tcgetattr } = loadAs(name, { tcgetattr: (_, words) => ((words[3] = local), 0) });
    const before = tcgetattr(0);
    local |= constants.PENDIN;
    expect(before.diff(tcgetattr(0))).toEqual([]);
    expect(tcgetattr(0).toJSON()).toEqual(before.toJSON());

    const saved = before.save().replace(/lflag=\w+/, `lflag=${local.toString(16)}`);
    for (const stored of [{ stty: saved }, { ...before.toJSON(), pendin: true }])
      expect(before.with(stored)).toEqual(before);
  });

  test('a guard names only what it is given', () => {
    loadAs(name);
    const { maskOfSettings } = require('../../lib/guard/settings-mask');
    expect([...maskOfSettings({ echo: false })].filter(Boolean)).toEqual([constants.ECHO]);
  });

  const failing = (errno) =>
    loadAs(name, { tcgetattr: () => -others[errno], tcflow: () => -others[errno] });

  test.each([
    ['ENODEV', 'ENOTTY'],
    ['EOPNOTSUPP', 'ENOTTY'],
    ['ENOTTY', 'ENOTTY'],
    ['ENXIO', 'EIO'],
    ['EIO', 'EIO'],
    ['EBADF', 'EBADF'],
  ])('%s from what is no terminal is %s', (errno, code) => {
    const fd = openSync('/dev/null');
    const error = thrown(() => failing(errno).tcgetattr(fd));
    closeSync(fd);
    expect(error).toMatchObject({ code, errno: -others[code] });
  });

  test('ENOTTY from a descriptor that cannot be examined is a revoked terminal', () => {
    expect(thrown(() => failing('ENOTTY').tcgetattr(99999)).code).toBe('EIO');
  });

  test('ENOTTY from a terminal is a call that the system lacks', () => {
    using terminal = pty();
    expect(thrown(() => failing('ENOTTY').tcflow(terminal.slave, constants.TCOON))).toMatchObject({
      code: 'ERR_TTYSIG_UNSUPPORTED',
      message: expect.stringContaining('has no tcflow'),
    });
  });
});

test('on a ppc64le whose libc lacks CIBAUD, split speeds differ in nothing else', () => {
  const { CIBAUD, ...constants } = systems['Linux on ppc64le'].constants;
  const encodeSpeeds = (input, output) => (input === output ? 1 : 1 | CIBAUD);
  const even = loadAs('', { encodeSpeeds }, constants).tcgetattr(0).with({ speed: 9600 });
  const split = even.with({ ispeed: 1200 });
  expect(split.c_cflag).toBe(1 | CIBAUD);
  expect(even.diff(split)).toEqual([{ name: 'ispeed', from: 9600, to: 1200 }]);
});

test.each([
  [-28, 'ENOSPC: no space left on device, openpty (the system has no pseudo-terminal left)'],
  [-24, 'EMFILE: too many open files, openpty'],
])('errno %i from openpty is explained', (errno, message) => {
  expect(thrown(() => loadAs('macOS', { openpty: () => errno }).openpty()).message).toBe(message);
});
