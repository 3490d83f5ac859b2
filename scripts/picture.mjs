// Draws docs/before.svg and docs/after.svg from two real runs of a readline prompt under dash: ^Z, then fg.
import { mkdirSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { setTimeout } from 'node:timers/promises';
import { root } from './tools.mjs';

const { spawnJob } = createRequire(import.meta.url)('../dist/testing');
const SIZE = { columns: 54, rows: 8 };
const PROMPT = `import { createInterface } from 'node:readline';
const prompt = createInterface(process.stdin, process.stdout);
prompt.question('Name? ', (name) => (console.log('Hello,', name), prompt.close()));`;

/** Types half a name, ^Z and fg, and the rest of the name. Returns the screen's picture. */
async function run(firstLine) {
  // Inside the checkout, where 'ttysig' resolves.
  const cwd = `${root}/.cache/picture`;
  mkdirSync(cwd, { recursive: true });
  writeFileSync(`${cwd}/ask.mjs`, `${firstLine}\n${PROMPT}`);
  const env = { PATH: process.env.PATH, TERM: 'xterm', PS1: '$ ' };
  const shell = await spawnJob('dash', ['-i'], { cwd, env, ...SIZE, timeout: 30_000 });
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
    return (await shell.screen()).toSVG();
  } finally {
    await shell.close();
  }
}

writeFileSync(`${root}/docs/before.svg`, await run(''));
writeFileSync(`${root}/docs/after.svg`, await run("import 'ttysig/register';"));
