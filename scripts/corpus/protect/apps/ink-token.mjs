// The line that shows the token is wider than the narrow window. Tab masks it.
import { render, Text, useApp, useInput } from 'ink';
import { createElement, useState } from 'react';

function Token() {
  const [token, setToken] = useState('');
  const [masked, setMasked] = useState(false);
  const { exit } = useApp();
  useInput((text, key) => {
    if (key.return) exit();
    else if (key.tab) setMasked(true);
    else if (!key.ctrl && /^\w+$/.test(text)) setToken((old) => old + text);
  });
  const shown = masked ? `${'*'.repeat(8)} (${token.length})` : token;
  return createElement(
    Text,
    null,
    `Token: ${shown} is what the registry will be sent\nTab hides it`,
  );
}

render(createElement(Token));
