import { render, Static, Text, useApp, useInput } from 'ink';
import { createElement, Fragment, useState } from 'react';

const FRUITS = ['apple', 'banana', 'cherry'];
const logs = process.argv[2] === 'static';

function List() {
  const [at, setAt] = useState(0);
  const { exit } = useApp();
  useInput((_, key) => {
    if (key.downArrow) setAt((old) => old + 1);
    if (key.return) exit();
  });
  const passed = logs ? ['Welcome', ...FRUITS.slice(0, at).map((_, step) => `Passed${step}`)] : [];
  const rows = FRUITS.map((fruit, index) => `${index === at ? '>' : ' '} ${fruit}`);
  return createElement(
    Fragment,
    null,
    createElement(Static, { items: passed }, (line) => createElement(Text, { key: line }, line)),
    createElement(Text, null, ['Fruit?', ...rows].join('\n')),
  );
}

render(createElement(List));
