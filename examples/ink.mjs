// An Ink program with working signal keys. Ink's raw mode would swallow ^Z and ^\, and turn ^C into
// an exit with status 0.
import { render, Text, useInput } from 'ink';
import { createElement, useState } from 'react';
import { protect } from 'ttysig';

protect({ keys: ['intr', 'quit', 'susp'] });

function Counter() {
  const [presses, setPresses] = useState(0);
  useInput(() => setPresses((count) => count + 1));
  return createElement(Text, null, `${presses} keys pressed.`);
}

render(createElement(Counter));
