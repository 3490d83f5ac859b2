import kit from 'terminal-kit';

const { terminal } = kit;
terminal.on('key', (name) => name === 'CTRL_C' && terminal.processExit(130));
terminal('Welcome\nName? ');
const name = await terminal.inputField().promise;
terminal(`\nGot ${name}\n`);
terminal.processExit(0);
