// SVG images and recordings of a job.
import { describe, expect, test } from '@jest/globals';
import { spawnSync } from 'node:child_process';
import { fc } from '../seeded';
import { Emulator } from '../../lib/testing/screen/emulator';
import { installed, screenAfter, sh, testIf } from '../helpers';

describe('toSVG', () => {
  const xmllint = (input, ...args) =>
    spawnSync('xmllint', [...args, '-'], { input, encoding: 'utf8' });

  test('draws each run of text at its cell, in its style', async () => {
    const screen = await screenAfter(
      'a b \x1b[1;31m漢\u3000\x1b[0;7m c\x1b[0;8mhidden\n\x1b[0;4;38;5;202md',
      { rows: 2, columns: 20 },
    );
    const svg = screen.toSVG();
    expect(svg).toContain('viewBox="0 0 198 54"');
    expect(svg.match(/<text.*|<rect x.*/g)).toEqual([
      '<rect x="72" y="0" width="18" height="18" fill="#ffffff"/>',
      '<rect x="9" y="18" width="9" height="18" fill="#ffffff" opacity="0.5"/>',
      '<text x="0" y="14" textLength="27" fill="#ffffff">a b</text>',
      '<text x="36" y="14" textLength="36" fill="#cd0000" font-weight="bold">漢\u3000</text>',
      '<text x="81" y="14" textLength="9" fill="#000000">c</text>',
      '<text x="0" y="32" textLength="9" fill="#ff5f00" text-decoration="underline">d</text>',
    ]);
  });

  testIf(installed('xmllint'), 'xmllint is not installed')(
    "keeps a program's markup as text",
    async () => {
      const markup = `</text><script>alert("&amp;'")</script>]]><!--`;
      const svg = (await screenAfter(`\x1b]2;${markup}\x07${markup}`)).toSVG();
      for (const name of ['text', 'title'])
        expect(xmllint(svg, '--xpath', `string(//*[name()="${name}"])`).stdout.trim()).toBe(markup);
    },
  );

  testIf(installed('xmllint'), 'xmllint is not installed')('is well-formed for any output', () => {
    const unit = fc.oneof(
      fc.string({ unit: 'binary', maxLength: 3 }),
      fc.constantFrom(...'<>&"\x1b\x07\uffff\ufffe\x7f\x9b', '\x1b]2;', '\x1b[7m'),
    );
    const images = fc.sample(fc.array(unit, { maxLength: 30, size: 'max' })).map((parts) => {
      const emulator = new Emulator({ rows: 3, columns: 20 });
      emulator.write(parts.join(''));
      return emulator.snapshot().toSVG();
    });
    expect(xmllint(`<all>${images.join('')}</all>`, '--noout')).toMatchObject({
      status: 0,
      stderr: '',
    });
  });
});

describe('toAsciicast', () => {
  const parse = (job) => job.toAsciicast().trimEnd().split('\n').map(JSON.parse);

  test('has the output and each resize, in order and in time', async () => {
    const script = 'printf é; read line; sleep 0.1; printf b; read line; stty rows 7; printf c';
    await using job = await sh(script, { settings: { echo: false } });
    await job.waitForOutput('é');
    job.resize({ columns: 40 });
    await job.write('\n');
    await job.waitForOutput('b');
    await job.write('\n');
    await job.waitForExit();
    await job.close();
    const [header, ...events] = parse(job);
    expect(header).toEqual({ version: 2, width: 80, height: 24, env: { TERM: 'xterm-256color' } });
    expect(events.map(([, kind, text]) => kind + text)).toEqual([
      'oé',
      'r40x24',
      'ob',
      'r40x7',
      'oc',
    ]);
    const times = events.map(([time]) => time);
    expect(times).toEqual(times.toSorted((a, b) => a - b));
    expect(times[2] - times[1]).toBeGreaterThanOrEqual(0.09);
  });

  test('says so if the start was dropped, and begins at the size of then', async () => {
    await using job = await sh('stty cols 50; printf "%9999s" end', { maxBuffer: 100 });
    await job.waitForExit();
    const [header, marker, ...events] = parse(job);
    const loss = 'The first 9899 bytes of output were dropped (maxBuffer).';
    expect([header.title, header.width, marker]).toEqual([loss, 50, [0, 'm', loss]]);
    expect(events.map(([, , text]) => text).join('')).toBe(job.output);
  });
});
