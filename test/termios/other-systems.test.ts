// The TypeScript layer, with other systems' constants in place of the addon.
import { describe, expect, jest, test } from '@jest/globals';
import { readFileSync } from 'node:fs';
import * as systems from '../fixtures/bsd-constants';
import { fixture, thrown } from '../helpers';

function load(constants) {
  let kernel = new Uint32Array(39);
  const native = {
    constantsAsJson: () => JSON.stringify(constants),
    tcgetattr: (_, words) => (words.set(kernel), 0),
    tcsetattr: (_, when, words) => ((kernel = words.slice()), 0),
  };
  jest.resetModules();
  jest.doMock('../../lib/base/addon', () => ({ isSupported: true, addon: () => native }));
  return require('../../lib');
}

describe.each(['macOS', 'FreeBSD'])("with %s's constants", (name) => {
  const { constants, tcgetattr, tcsetattr, VDSUSP } = load(systems[name]);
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
