// A prompt that opens $EDITOR. ^C and ^Z are the editor's while it runs, and the prompt works
// afterwards, even if the editor is killed.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { lendTerminal, protect } from 'ttysig';

protect();

function edit(text) {
  const folder = mkdtempSync(join(tmpdir(), 'note-'));
  const file = join(folder, 'note.txt');
  // The variable is a shell command, such as `code --wait`. The path stays an argument.
  const script = `exec ${process.env.VISUAL || process.env.EDITOR || 'vi'} "$1"`;
  try {
    writeFileSync(file, `${text}\n`);
    const { status } = lendTerminal(() =>
      spawnSync('sh', ['-c', script, 'sh', file], { stdio: 'inherit' }),
    );
    return status === 0 ? readFileSync(file, 'utf8').trim() : undefined;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const prompt = createInterface({ input: process.stdin, output: process.stdout, prompt: 'Note: ' });

prompt.on('line', (line) => {
  const note = edit(line);
  console.log(note === undefined ? 'The editor failed.' : `Saved ${JSON.stringify(note)}.`);
  prompt.prompt();
});
prompt.prompt();
