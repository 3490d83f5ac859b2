import { rmSync } from 'node:fs';
import { constants, VDSUSP } from '../../termios';
import type { SignalName } from '../../testing';
import type { ProbeJob, RuleContext, Setup } from './rule-context';
import { type Absence, raises, type Rule, compare, stopsBy } from './rule';

interface KeyAndSignal {
  name: 'intr' | 'quit' | 'susp';
  char: string;
  signal: SignalName;
}

const INTR: KeyAndSignal = { name: 'intr', char: '\x03', signal: 'SIGINT' };
const QUIT: KeyAndSignal = { name: 'quit', char: '\x1c', signal: 'SIGQUIT' };
const SUSP: KeyAndSignal = { name: 'susp', char: '\x1a', signal: 'SIGTSTP' };

type StartJob = (setup?: Setup) => Promise<ProbeJob>;

/** Tries something in canonical and in noncanonical mode. */
async function inBothModes(
  context: RuleContext,
  attempt: (start: StartJob) => Promise<void>,
): Promise<void> {
  for (const icanon of [true, false]) {
    await attempt((setup) => context.start({ ...setup, settings: { icanon, ...setup?.settings } }));
  }
}

/** Tries each signal key in both modes, on helpers that count its signal. */
function withEachKey(
  attempt: (start: StartJob, key: KeyAndSignal) => Promise<void>,
): Rule['observe'] {
  return (context) =>
    inBothModes(context, async (start) => {
      for (const key of [INTR, QUIT, SUSP])
        await attempt((setup) => start({ catches: [key.signal], ...setup }), key);
    });
}

function kills({ name, signal }: KeyAndSignal): Rule['observe'] {
  return (context) =>
    inBothModes(context, async (start) => {
      const probe = await start();
      await raises(probe, name, signal);
      compare('cause of death', (await probe.job.waitForExit()).signal, signal);
    });
}

async function observeCores(context: RuleContext): Promise<Absence | undefined> {
  const dumps = async (start: StartJob, key?: KeyAndSignal): Promise<boolean> => {
    const probe = await start();
    await probe.helper.allowCores();
    if (key) await raises(probe, key.name, key.signal);
    else probe.job.kill('SIGABRT');
    // macOS writes gigabytes.
    const { coreDumped } = await probe.job.waitForExit({ timeout: 60_000 });
    // Most systems put it in the job's folder, which goes with the context.
    if (coreDumped && process.platform === 'darwin')
      rmSync(`/cores/core.${probe.job.pid}`, { force: true });
    return coreDumped;
  };
  const possible = await dumps((setup) => context.start(setup));
  await inBothModes(context, async (start) => {
    compare('core from INTR', await dumps(start, INTR), false);
    compare('core from QUIT', await dumps(start, QUIT), possible);
  });
  return possible
    ? undefined
    : { absent: 'Cores are off here: not even SIGABRT dumps one', allowed: true };
}

async function observeDsusp(context: RuleContext): Promise<Absence | undefined> {
  const acted: boolean[] = [];
  await inBothModes(context, async (start) => {
    const probe = await start({
      catches: ['SIGTSTP'],
      settings: VDSUSP === undefined ? {} : { dsusp: '^Y' },
    });
    await probe.job.write('a');
    await raises(probe, '^Y');
    const input = await probe.typed();
    const acts = (await probe.helper.caught('SIGTSTP')) === 1;
    compare('input', input, acts ? 'a' : 'a\x19');
    acted.push(acts);
  });
  compare('DSUSP acts in noncanonical mode', acted[1], acted[0]);
  if (acted[0]) return undefined;
  return {
    absent: `VDSUSP is ${VDSUSP === undefined ? 'not defined' : 'inert'}; ^Y raised nothing and was read as data`,
  };
}

async function observeStatus(context: RuleContext): Promise<Absence | undefined> {
  const probe = await context.start();
  if (constants.VSTATUS !== undefined) {
    await raises(probe, 'status', 'SIGINFO');
    return undefined;
  }
  await raises(probe, '^T');
  compare('input', await probe.typed(), '\x14');
  return { absent: 'VSTATUS is not defined; ^T raised nothing and was read as data' };
}

export const SIGNAL_RULES: Rule[] = [
  { id: 'intr', text: 'INTR raises SIGINT', observe: kills(INTR) },
  { id: 'quit', text: 'QUIT raises SIGQUIT', observe: kills(QUIT) },
  {
    id: 'quit-core',
    text: 'SIGQUIT dumps core where limits allow; SIGINT never does',
    observe: observeCores,
  },
  {
    id: 'susp',
    text: 'SUSP raises SIGTSTP, and the job stops',
    observe: (context) =>
      inBothModes(context, async (start) => {
        const probe = await start();
        await raises(probe, 'susp', 'SIGTSTP');
        await stopsBy(probe, 'SIGTSTP');
        await probe.stopped(probe.helper);
      }),
  },
  {
    id: 'dsusp',
    text: 'DSUSP raises SIGTSTP when it is read, not when it is typed',
    absentOn: ['linux', 'freebsd'],
    observe: observeDsusp,
  },
  {
    id: 'status',
    text: 'STATUS raises SIGINFO, in canonical mode',
    absentOn: ['linux'],
    observe: observeStatus,
  },
  {
    id: 'whole-job',
    text: 'Every process of the foreground job gets the signal',
    observe: withEachKey(async (start, { name, signal }) => {
      const probe = await start({ pipeline: true });
      const members = [probe.helper, await probe.nextHelper(), await probe.helper.fork()];
      await raises(probe, name, signal);
      for (const member of members)
        compare(`${signal}s in each process`, await member.caught(signal), 1);
    }),
  },
  {
    id: 'foreground-only',
    text: 'Background jobs and other terminals get nothing',
    observe: withEachKey(async (start, { name, signal }) => {
      const elsewhere = await start();
      const probe = await start();
      const background = await probe.helper.fork('background');
      await raises(probe, name, signal);
      compare(`${signal}s in the foreground`, await probe.helper.caught(signal), 1);
      compare(`${signal}s in the background`, await background.caught(signal), 0);
      compare(`${signal}s on another terminal`, await elsewhere.helper.caught(signal), 0);
    }),
  },
  {
    id: 'discarded',
    text: 'The character itself is never read',
    observe: withEachKey(async (start, { char }) => {
      const probe = await start({ settings: { noflsh: true } });
      compare('input', await probe.typed(`a${char}b`), 'ab');
    }),
  },
  {
    id: 'needs-isig',
    text: 'With ISIG off there is no signal, and the character is data',
    observe: withEachKey(async (start, { name, char }) => {
      const probe = await start({ settings: { isig: false } });
      await raises(probe, name);
      compare('input', await probe.typed(), char);
    }),
  },
  {
    id: 'remapped',
    text: 'A new character in c_cc signals, and the old one is data',
    observe: withEachKey(async (start, { name, char, signal }) => {
      const probe = await start({ settings: { [name]: '^X' } });
      await raises(probe, '^X', signal);
      await raises(probe, char);
      compare('input', await probe.typed(), char);
    }),
  },
  {
    id: 'disabled',
    text: 'A disabled slot raises nothing, not even for the disabling byte',
    observe: withEachKey(async (start, { name, char }) => {
      const probe = await start({ settings: { [name]: null } });
      for (const key of [char, String.fromCharCode(constants._POSIX_VDISABLE)]) {
        await raises(probe, key.charCodeAt(0));
        compare('input', await probe.typed(), key);
      }
    }),
  },
  {
    id: 'flush',
    text: 'A signal character drops unread input, unless NOFLSH is set',
    observe: withEachKey(async (start, { name, signal }) => {
      for (const noflsh of [false, true]) {
        const probe = await start({ settings: { noflsh } });
        await probe.job.write('early\n');
        await raises(probe, name, signal);
        const expected = noflsh ? 'early\n' : '';
        compare(`input with NOFLSH ${noflsh ? 'on' : 'off'}`, await probe.typed(), expected);
      }
    }),
  },
  {
    id: 'catch-ignore',
    text: 'A program may catch or ignore the signal and go on',
    observe: withEachKey(async (start, { name, signal }) => {
      const probe = await start();
      await raises(probe, name, signal);
      await probe.helper.handle(signal, 'ignore');
      await raises(probe, name, signal);
      compare(`${signal}s caught`, await probe.helper.caught(signal), 1);
      compare('input afterwards', await probe.typed('on'), 'on');
    }),
  },
];
