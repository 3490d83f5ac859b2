// Draws docs/before-after.svg from two real runs of a readline prompt under dash: ^Z, then fg.
import { mkdirSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { setTimeout } from 'node:timers/promises';
import { root } from './tools.mjs';

const { spawnJob } = createRequire(import.meta.url)('../dist/testing');
const [COLUMNS, ROWS] = [54, 7];
const [CELL, LINE, MARGIN] = [8.4, 19, 14];
const WIDTH = Math.round(COLUMNS * CELL + 2 * MARGIN);
const HEIGHT = (ROWS + 1) * LINE + 2.5 * MARGIN;
const PROMPT = `import { createInterface } from 'node:readline';
const prompt = createInterface(process.stdin, process.stdout);
prompt.question('Name? ', (name) => (console.log('Hello,', name), prompt.close()));`;

/** Types half a name, ^Z and fg, and the rest of the name. Returns the screen's lines. */
async function run(firstLine) {
  // Inside the checkout, where 'ttysig' resolves.
  const cwd = `${root}/.cache/picture`;
  mkdirSync(cwd, { recursive: true });
  writeFileSync(`${cwd}/ask.mjs`, `${firstLine}\n${PROMPT}`);
  const env = { PATH: process.env.PATH, TERM: 'xterm', PS1: '$ ' };
  const shell = await spawnJob('dash', ['-i'], { cwd, env, columns: COLUMNS, timeout: 30_000 });
  const atPrompt = ({ lines, cursor }) => lines[cursor.row].endsWith('$');
  const asks = ({ lines, cursor }) => lines[cursor.row].endsWith('Name? An');
  try {
    await shell.waitForText('$ ');
    await shell.write('node ask.mjs\n');
    await shell.waitForText('Name?');
    await shell.write('An');
    await shell.waitForScreen(asks);
    await shell.press('^Z');
    await shell.waitForScreen(atPrompt);
    await shell.write('fg\n');
    await shell.waitForText(/fg\nnode ask.mjs\n[^]*Name\? An/);
    // As a person would, who is slower than a program that is about to end.
    await setTimeout(1000);
    await shell.write('n\r');
    await shell.waitForText(/(Hello, Ann|not found)\n\$ /);
    return (await shell.screen()).lines;
  } finally {
    await shell.close();
  }
}

const escaped = (text) => text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);

function panel(title, lines, x) {
  const used = lines.slice(0, lines.findLastIndex(Boolean) + 1);
  if (used.length > ROWS) throw new Error(`Too long for the picture:\n${used.join('\n')}`);
  const text = (line, y, fill) =>
    `<text x="${x + MARGIN}" y="${y}" fill="${fill}" xml:space="preserve">${escaped(line)}</text>`;
  return [
    `<rect x="${x}" width="${WIDTH}" height="${HEIGHT}" rx="8" fill="#1d2127"/>`,
    text(title, MARGIN + 12, '#8fb8e8'),
    ...used.map((line, row) => text(line, 1.5 * MARGIN + 12 + (row + 1) * LINE, '#e4e6ea')),
  ];
}

const svg = [
  `<svg xmlns="http://www.w3.org/2000/svg" width="${2 * WIDTH + MARGIN}" height="${HEIGHT}" font-family="Menlo, Consolas, 'DejaVu Sans Mono', monospace" font-size="14">`,
  ...panel('A readline prompt. Type An, ^Z, fg, n, Enter', await run(''), 0),
  ...panel('The same, with protect()', await run("import 'ttysig/register';"), WIDTH + MARGIN),
  '</svg>\n',
];
writeFileSync(`${root}/docs/before-after.svg`, svg.join('\n'));
