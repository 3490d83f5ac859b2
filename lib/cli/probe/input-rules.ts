import { constants, type Settings, tcflow } from '../../termios';
import type { RuleContext } from './rule-context';
import { type Absence, raises, type Rule, compare } from './rule';

const ERASE = '\x7f';
const KILL = '\x15';
const EOF = '\x04';
const LNEXT = '\x16';

/** Types `keys`, and compares all that can be read. */
async function gives(
  context: RuleContext,
  settings: Settings,
  keys: string,
  expected: string,
): Promise<void> {
  const { typed } = await context.start({ settings });
  compare(`input from ${JSON.stringify(keys)}`, await typed(keys), expected);
}

/** Types `keys`, and compares one read after the other. */
async function givesReads(
  context: RuleContext,
  settings: Settings,
  keys: string,
  reads: string[],
): Promise<void> {
  const { job, helper } = await context.start({ settings });
  await job.write(keys);
  for (const expected of reads)
    compare(`a read of ${JSON.stringify(keys)}`, await helper.read(), expected);
}

async function holdsOutput(context: RuleContext, stop: string, start: string): Promise<void> {
  const { job, inspection, helper, typed } = await context.start({
    settings: { stop, start, echo: false },
  });
  await job.press(stop);
  await job.press(stop);
  // Linux makes the writer wait (n_tty_write); the BSDs queue the bytes.
  if ((await helper.write('held', 'no-wait')) === 'EAGAIN') void helper.write('held');
  await inspection.sync();
  compare('output after STOP', job.output, '');
  await job.press(start);
  await job.press(start);
  await job.waitForOutput('held');
  compare('input', await typed(), '');
  compare('output after START', job.output, 'held');
}

async function observeFlowOut(context: RuleContext): Promise<Absence | undefined> {
  // macOS sends them only with IXOFF.
  const { job, inspection } = await context.start({ settings: { ixoff: true } });
  for (const [action, expected] of [
    [constants.TCIOFF, '\x13'],
    [constants.TCION, '\x11'],
  ] as const) {
    try {
      inspection.withTerminal('to control the flow', (fd) => tcflow(fd, action));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ERR_TTYSIG_UNSUPPORTED') throw error;
      return { absent: 'This system has no tcflow' };
    }
    compare('output', (await job.waitForOutput(/./s))[0], expected);
  }
  return undefined;
}

async function observeMinTime(context: RuleContext): Promise<void> {
  const start = (min: number, time: number): ReturnType<RuleContext['start']> =>
    context.start({ settings: { icanon: false, min, time } });
  // Only a lower bound on the time, which no load on the machine can break.
  const afterTimer = async (
    what: string,
    read: () => Promise<string>,
    expected: string,
  ): Promise<void> => {
    const began = process.hrtime.bigint();
    compare(what, await read(), expected);
    compare(`${what} waited for TIME`, process.hrtime.bigint() - began > 50_000_000n, true);
  };

  const polling = await start(0, 0);
  compare('MIN 0, TIME 0, no input', await polling.helper.read(), '');
  await polling.job.write('a');
  compare('MIN 0, TIME 0, one byte', await polling.helper.read(), 'a');

  const counting = await start(3, 0);
  await counting.job.write('ab');
  // FreeBSD's select() pays no heed to MIN (ttydisc_read_poll).
  if (process.platform !== 'freebsd') {
    compare('MIN 3, TIME 0, readable after two bytes', await counting.helper.readable(), false);
  }
  const third = counting.helper.read();
  await counting.job.write('c');
  compare('MIN 3, TIME 0, three bytes', await third, 'abc');

  const timed = await start(0, 1);
  await afterTimer('MIN 0, TIME 1, no input', () => timed.helper.read(), '');
  await timed.job.write('a');
  compare('MIN 0, TIME 1, one byte', await timed.helper.read(), 'a');

  const between = await start(3, 1);
  await between.job.write('a');
  await afterTimer('MIN 3, TIME 1, one byte', () => between.helper.read(), 'a');
}

export const INPUT_RULES: Rule[] = [
  {
    id: 'erase',
    text: 'ERASE removes the last character, never past the start of the line',
    observe: (context) => gives(context, {}, `ab${ERASE}c\nd${ERASE}${ERASE}e`, 'ac\ne'),
  },
  {
    id: 'kill',
    text: 'KILL removes the whole line',
    observe: (context) => gives(context, {}, `a\nb c${KILL}d`, 'a\nd'),
  },
  {
    id: 'eof',
    text: 'EOF hands over pending bytes; at the start of a line, a read returns 0',
    observe: (context) => givesReads(context, {}, `ab${EOF}${EOF}c\n`, ['ab', '', 'c\n']),
  },
  {
    id: 'nl',
    text: 'NL ends a line and is read, whatever c_cc holds',
    observe: async (context) => {
      for (const settings of [{}, { eof: null, eol: null }, { eof: '%', eol: '&', eol2: '*' }]) {
        await givesReads(context, settings, 'a\nb\n', ['a\n', 'b\n']);
      }
    },
  },
  {
    id: 'eol',
    text: 'EOL is one more line end, and is read',
    observe: (context) => givesReads(context, { eol: '%' }, 'a%b\n', ['a%', 'b\n']),
  },
  {
    id: 'cr',
    text: 'ICRNL makes CR a NL, IGNCR drops it, and with neither it is data',
    observe: async (context) => {
      await givesReads(context, { icrnl: true }, 'a\rb\n', ['a\n', 'b\n']);
      await gives(context, { icrnl: true, igncr: true }, 'a\rb', 'ab');
      await givesReads(context, { icrnl: false }, 'a\rb\n', ['a\rb\n']);
    },
  },
  {
    id: 'needs-icanon',
    text: 'With ICANON off, ERASE, KILL, EOF and EOL are data',
    observe: (context) => {
      const keys = `a${ERASE}b${KILL}c${EOF}d%`;
      return gives(context, { icanon: false, eol: '%' }, keys, keys);
    },
  },
  {
    id: 'stop-start',
    text: 'With IXON, STOP holds output and START releases it; neither is read',
    observe: async (context) => {
      await holdsOutput(context, '^S', '^Q');
      await holdsOutput(context, '^A', '^B');
      await gives(context, { ixon: false }, '\x13\x11', '\x13\x11');
    },
  },
  {
    id: 'flow-out',
    text: 'tcflow(TCIOFF) and tcflow(TCION) send STOP and START to the terminal',
    observe: observeFlowOut,
  },
  {
    id: 'min-time',
    text: 'MIN and TIME decide when a noncanonical read returns',
    observe: observeMinTime,
  },
  {
    id: 'system-v',
    text: 'The old keys work once set: DEL interrupts, # erases, @ kills',
    observe: async (context) => {
      const probe = await context.start({ settings: { intr: '^?', erase: '#', kill: '@' } });
      compare('input', await probe.typed('wrong@ab#c'), 'ac');
      await raises(probe, '^?', 'SIGINT');
    },
  },
  {
    id: 'escape',
    text: 'LNEXT makes the next character literal; a backslash does not',
    observe: async (context) => {
      const keys = `a${LNEXT}${ERASE}${LNEXT}${KILL}${LNEXT}${EOF}${LNEXT}\x03`;
      await gives(context, {}, keys, `a${ERASE}${KILL}${EOF}\x03`);
      await gives(context, {}, `a\\${ERASE}b`, 'ab');
    },
  },
];
