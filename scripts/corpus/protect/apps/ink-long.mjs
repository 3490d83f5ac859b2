// Draws 300 kB of frames before it waits for a key.
import { render, Text, useApp, useInput } from 'ink';
import { createElement, useEffect, useState } from 'react';

const BYTES = 300_000;

function Table() {
  const [frame, setFrame] = useState(0);
  const [keys, setKeys] = useState();
  const { exit } = useApp();
  useInput((_, key) => {
    if (key.downArrow) setKeys((old) => old + 1);
    if (key.return) exit();
  });
  useEffect(() => {
    if (process.stdout.bytesWritten < BYTES) setTimeout(() => setFrame(frame + 1), 1);
    else setKeys(0);
  }, [frame]);
  const title = keys === undefined ? `Frame ${frame}` : `Frame ready ${keys}`;
  const rows = Array.from({ length: 14 }, (_, row) => `row${row} ${'─'.repeat(30)}`);
  return createElement(Text, null, [title, ...rows].join('\n'));
}

render(createElement(Table), { maxFps: 1000 });
