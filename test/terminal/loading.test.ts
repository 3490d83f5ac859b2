// What is loaded, and when.
import { expect, test } from '@jest/globals';
import { addon, VERSION } from '../../lib/base';
import { version } from '../../package.json';
import { detached, node } from '../helpers';

test('the package, the code and the addon have one version', () => {
  expect([VERSION, addon().version()]).toEqual([version, version]);
});

test('each part is loaded when it is first needed, and no sooner', async () => {
  await using job = await node(`
    const files = () => say(Object.keys(require.cache).map((path) => path.split('/dist/')[1]));
    protect(); write('plain\\n'); tcsetattr(0, constants.TCSANOW, tcgetattr(0)); files();
    write('\\x1b[m'); process.stdin.setRawMode(true).setRawMode(false); files();
    tcgetattr(0).flag('echo'); files();`);
  await job.waitForText(
    'plain\nindex.js\nindex.js,terminal/calls.js\nindex.js,terminal/calls.js,termios/index.js\n',
  );
});

test('the exports keep their names, and strict mode', () => {
  const { stdout } = detached(`
    const calls = Object.entries(require('ttysig')).filter(([, value]) => typeof value === 'function');
    console.log(calls.length > 20, calls.filter(([name, call]) => call.name !== name || Object.hasOwn(call, 'caller')));`);
  expect(stdout).toBe('true []\n');
});

test('a Node without process.getBuiltinModule will do', () => {
  const { stdout } = detached(`
    for (const path in require.cache) delete require.cache[path];
    delete process.getBuiltinModule;
    const { openpty, tcgetattr } = require('ttysig');
    console.log(tcgetattr(openpty().slave).char('intr'));`);
  expect(stdout).toBe('^C\n');
});
