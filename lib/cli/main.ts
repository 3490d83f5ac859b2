import { invalid, unknownName, VERSION } from '../base';
import { build } from './build';
import { check } from './check/command';
import { errorText, print, progress } from './print';
import { probe } from './probe/command';
import { run } from './run';
import { help } from './usage';

async function main([command, ...args]: string[]): Promise<number | undefined> {
  // It leaves stdout untouched.
  if (command === 'run' && !['--help', '-h'].includes(args[0] ?? '')) return void run(args);
  // A reader that has had enough, such as head, is no error. The run goes on, for its exit status.
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });
  switch (command) {
    case 'probe':
      return probe(args);
    case 'check':
      return check(args);
    case 'build':
      return build(args);
    case 'run':
    case '--help':
    case '-h':
    case 'help':
      return help();
    case '--version':
    case '-v':
      print(VERSION);
      return 0;
    case undefined:
      throw invalid('Give a command: probe or check. To launch a program, give run.');
    default:
      throw unknownName('command', command, [
        'probe',
        'check',
        'run',
        'build',
        '--help',
        '--version',
      ]);
  }
}

main(process.argv.slice(2)).then(
  (status) => (process.exitCode = status),
  (error: NodeJS.ErrnoException) => {
    progress('');
    const hint = error.code === 'ERR_INVALID_ARG_VALUE' ? "\nSee 'ttysig --help'." : '';
    process.stderr.write(
      `${error.code ? errorText(error.message + hint) : `ttysig: ${error.stack ?? error.message}`}\n`,
    );
    process.exitCode = 2;
  },
);
