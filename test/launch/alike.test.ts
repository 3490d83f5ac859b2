// The same keys and signals, for a program alone and under a launcher, in real shells.
import { describe, expect } from '@jest/globals';
import {
  darwin,
  full,
  installed,
  RELEASE_ONLY,
  slow,
  SLOW_ONLY,
  start,
  statusOf,
  testIf,
  until,
} from '../helpers';
import { appFolder, catching, mark, marksIn, numbers, RUN } from './subject';

const SHELLS = { dash: ['-i'], bash: ['--norc', '-i'], zsh: ['-f', '-i', '+Z', '+o', 'promptsp'] };
const STOPPED = /Stopped|[Ss]uspended/;
const LISTENING = catching('INT', 'QUIT', 'TERM', 'HUP', 'USR1', 'USR2', 'WINCH', 'CONT').join(' ');

/** What a person does at the shell. Each step waits for its result. */
function personAt(shell, app) {
  const see = (pattern) => shell.waitForText(pattern);
  const person = {
    see,
    prompt: () => see(/\[\d+\]% /),
    type: (line) => shell.write(`${line}\n`),
    async start(line) {
      await person.type(line);
      await see(/ready\n/);
      // A fork of bash that gets SIGINT before it has run its command takes the terminal from the job.
      await until(async () => {
        const all = await shell.processes();
        const { command } = all.find(({ pid }) => pid === shell.pid);
        return all.filter((one) => one.command === command).length === 1;
      });
    },
    async tell(line) {
      await person.type(line);
      await see(`did ${line}\n`);
    },
    async press(key, result) {
      await shell.press(key);
      await see(result);
    },
    async send(name, target = app.pid()) {
      process.kill(target, `SIG${name}`);
      await see(mark(name));
    },
    async sendGroup(name) {
      const { pgid } = await shell.waitForProcess(({ pid }) => pid === app.pid());
      await person.send(name, -pgid);
    },
    /** A signal that a launcher passes on comes after any that it has doubled. */
    settle: () => person.send('USR2'),
    async stopped() {
      await see(STOPPED);
      await person.prompt();
      await until(async () =>
        (await shell.processes()).some(
          ({ pid, state }) => pid === app.pid() && state === 'stopped',
        ),
      );
    },
    async suspend() {
      await shell.press('^Z');
      await person.stopped();
    },
    async fg() {
      await person.type('fg');
      await see(mark('CONT'));
    },
    async end(code = 3) {
      await person.type(`exit ${code}`);
      await person.prompt();
    },
    inFront: () => until(() => statusOf(shell.pid).foreground !== shell.pid),
    kill: (name) => process.kill(app.pid(), `SIG${name}`),
    shell,
  };
  return person;
}

const signalsAndStop = (line) => async (person) => {
  await person.start(line);
  for (let round = 0; round < 3; round++) {
    await person.press('^C', mark('INT'));
    await person.settle();
    await person.send('INT');
    await person.press('^\\', mark('QUIT'));
    await person.send('USR1');
    person.shell.resize({ columns: 90 + round });
    await person.see(mark('WINCH'));
    await person.settle();
    await person.suspend();
    await person.fg();
    await person.tell('hello');
    await person.settle();
  }
  await person.end();
};

const deaths = (key, sent, raised) => async (person) => {
  await person.start('./app');
  await person.press(key, /\[\d+\]% /);
  for (const name of sent) {
    await person.start('./app');
    person.kill(name);
    await person.prompt();
    // A launcher that is killed dies a moment before its child, which could read our next line.
    await until(async () => (await person.shell.processes()).length === 1);
  }
  for (const name of raised) {
    await person.start('./app');
    await person.type(`raise ${numbers[`SIG${name}`]}`);
    await person.prompt();
  }
};

const SCENARIOS = {
  'keys, signals to its pid, ^Z and fg': signalsAndStop(`./app ${LISTENING}`),
  'the same at the end of a pipeline': signalsAndStop(`true | ./app ${LISTENING}`),
  'the same in a script': signalsAndStop(`sh -c 'trap : INT QUIT; ./app ${LISTENING}; exit $?'`),
  async 'a program that makes its own group, at the head of a pipeline'(person) {
    await person.start(`OWN_GROUP=1 DEAF=1 ./app ${LISTENING} | sh -c 'trap "" INT; cat'`);
    await person.press('^C', mark('INT'));
    await person.settle();
    person.kill('ALRM');
    await person.prompt();
  },
  async "signals to the job's group"(person) {
    for (const line of [`./app ${LISTENING}`, `true | ./app ${LISTENING}`]) {
      await person.start(line);
      for (const name of ['INT', 'TERM', 'HUP', 'USR1']) {
        await person.sendGroup(name);
        await person.settle();
        await person.send(name);
      }
      await person.tell(`nothing`);
      await person.settle();
      await person.end();
    }
  },
  'deaths and their statuses': deaths(
    '^C',
    ['TERM', 'HUP', 'USR1', 'ALRM', 'KILL'],
    ['PIPE', 'KILL'],
  ),
  'deaths that may dump core': deaths('^\\', ['ABRT'], ['SEGV', 'XFSZ']),
  async '^C ends a loop at the prompt'(person) {
    await person.start('for n in 1 2; do ./app; done');
    await person.press('^C', /\[\d+\]% /);
  },
  async '^C ends a loop in a script'(person) {
    await person.start(`${person.name} -c 'for n in 1 2; do ./app; done; echo went on'`);
    await person.press('^C', /\[\d+\]% /);
  },
  async 'a program that stops itself'(person) {
    await person.start(`./app ${catching('CONT')}`);
    for (const line of [
      `raise ${numbers.SIGTSTP}`,
      `raise ${numbers.SIGSTOP}`,
      `group ${numbers.SIGSTOP}`,
    ]) {
      await person.type(line);
      await person.stopped();
      await person.fg();
      await person.see(`did ${line}\n`);
    }
    await person.end();
  },
  async 'a program that will not stop'(person) {
    await person.start(`./app ${catching('TSTP', 'USR2').join(' ')}`);
    await person.press('^Z', mark('TSTP'));
    await person.send('TSTP');
    await person.settle();
    await person.end();
  },
  async 'SIGTSTP to its pid, and kill while it is stopped'(person) {
    await person.start('./app');
    person.kill('TSTP');
    await person.stopped();
    person.kill('TERM');
    await person.type('fg');
    await person.prompt();
  },
  async 'bg stops it at its next read, and fg lets it read'(person) {
    await person.start(`./app ${catching('CONT')}`);
    await person.suspend();
    // Given a job, zsh's wait continues it if it has stopped again already.
    await person.type(`bg >/dev/null; ${person.name === 'zsh' ? 'wait' : 'wait %1'}`);
    await person.see(mark('CONT'));
    await person.prompt();
    await person.fg();
    await person.tell('secret');
    await person.end();
  },
};

/** Those in which the shell's prompt and the program's output may come in any order. */
const BACKGROUND = {
  async 'with &, it leaves the terminal to the shell, and fg brings it the keys'(person) {
    await person.start(`DEAF=1 ./app ${catching('INT', 'USR2').join(' ')} &`);
    await person.type('echo $((6 * 7))');
    await person.see('42');
    await person.type('echo $((7 * 7)); fg');
    await person.see('49');
    await person.inFront();
    await person.press('^C', mark('INT'));
    await person.settle();
    await person.press('^\\', '[131]% ');
  },
  async 'after bg and fg, the keys reach it once'(person) {
    await person.start(`DEAF=1 ./app ${catching('INT', 'USR2').join(' ')}`);
    await person.suspend();
    await person.type('bg');
    await person.settle();
    await person.type('fg');
    await person.inFront();
    await person.press('^C', mark('INT'));
    await person.settle();
    await person.press('^\\', '[131]% ');
  },
};

async function play(name, words, scenario) {
  using app = appFolder(words);
  const PS1 = name === 'zsh' ? '[%?]%% ' : '[$?]% ';
  const env = { PATH: process.env.PATH, HOME: app.path, TERM: 'xterm-256color', PS1, ENV: '' };
  await using shell = await start(name, SHELLS[name], {
    cwd: app.path,
    env,
    rows: 150,
    screen: true,
  });
  const person = { ...personAt(shell, app), name };
  await person.prompt();
  await scenario(person);
  await until(async () => (await shell.processes()).length === 1);
  const { lines, modes } = await shell.screen();
  const text = lines
    .join('\n')
    .trimEnd()
    // bash says this only if the job stops before its wait has begun.
    .replace(/bash: warning: wait_for_job.*\n/, '')
    .replace(/\b\d{4,}\b/g, 'PID');
  return { text, modes, settings: shell.termios().toJSON(), signals: marksIn(shell.output) };
}

/** Where a kernel keeps the two from being alike. */
const EXCUSES = {
  darwin: {
    'SIGTSTP to its pid, and kill while it is stopped':
      'that kill acts at once, but not on a launcher',
    'deaths that may dump core': 'a launcher exits instead, to spare a crash report',
  },
  netbsd: { 'bg stops it at its next read, and fg lets it read': 'SIGTTIN discards the SIGCONT' },
  openbsd: { 'the same in a script': "a script's child can stop twice" },
};

describe.each(Object.keys(SHELLS))('under %s', (name) => {
  // dash stands for the shells that send SIGCONT at each `fg`, and bash for those that do not.
  const test = installed(name)
    ? { dash: testIf(true), bash: testIf(slow, SLOW_ONLY), zsh: testIf(full, RELEASE_ONLY) }[name]
    : testIf(false, `${name} is not installed`);

  for (const [title, scenario] of Object.entries(SCENARIOS)) {
    const excuse = EXCUSES[darwin ? 'darwin' : process.platform]?.[title];
    (excuse ? testIf(false, excuse) : test)(title, async () => {
      expect(await play(name, RUN, scenario)).toEqual(await play(name, [], scenario));
    });
  }

  for (const [title, scenario] of Object.entries(BACKGROUND)) {
    test(title, async () => {
      const { signals } = await play(name, RUN, scenario);
      expect(signals).toEqual((await play(name, [], scenario)).signals);
    });
  }

  test('a launcher inside a launcher', async () => {
    const scenario = signalsAndStop(`./app ${LISTENING}`);
    expect(await play(name, [...RUN, ...RUN], scenario)).toEqual(await play(name, [], scenario));
  });

  testIf(installed(name) && installed('less'), `${name} or less is not installed`)(
    'in a pipeline, less keeps the terminal and its settings',
    async () => {
      const seen = [];
      const scenario = async (person) => {
        await person.start('DEAF=1 ./app | less');
        await person.shell.waitForSettings({ icanon: false });
        person.kill('TERM');
        await person.see('(END)');
        await until(async () => (await person.shell.processes()).length === 2);
        seen.push([person.shell.termios().toJSON(), (await person.shell.screen()).modes]);
        await person.press('q', /\[\d+\]% /);
      };
      expect(await play(name, RUN, scenario)).toEqual(await play(name, [], scenario));
      expect(seen[0]).toEqual(seen[1]);
    },
  );

  test('under npm run', async () => {
    const scenario = async (person) => {
      await person.start(`npm run --silent app -- ${catching('USR1', 'USR2', 'CONT').join(' ')}`);
      await person.send('USR1');
      await person.suspend();
      await person.fg();
      await person.tell('secret');
      await person.settle();
      await person.end();
    };
    expect(await play(name, RUN, scenario)).toEqual(await play(name, [], scenario));
  });
});
