// An Ink program with working signal keys. Ink's raw mode would swallow ^Z and ^\, and turn ^C into
// an exit with status 0.
import { render, Text, useInput, useStdin } from 'ink';
import { createElement, useEffect, useState } from 'react';
import { configure } from 'ttysig';

function Counter() {
  const [presses, setPresses] = useState(0);
  const { stdin } = useStdin();
  useInput(() => setPresses((count) => count + 1));
  // After useInput, which switches raw mode on.
  useEffect(() => {
    const guard = configure(stdin, { isig: true }, { enter: '\x1b[?25l', leave: '\x1b[?25h' });
    return () => guard.restore();
  }, [stdin]);
  return createElement(Text, null, `${presses} keys pressed.`);
}

render(createElement(Counter));
