// Compiled against the installed package, as CommonJS and as an ES module.
import {
  configure,
  constants,
  exitAs,
  killTree,
  lendTerminal,
  protect,
  type Settings,
  spawnForeground,
  tcgetattr,
  tcsetattr,
  VDSUSP,
} from 'ttysig';
import 'ttysig/register';
import { matchers } from 'ttysig/jest';
import { type Job, spawnJob } from 'ttysig/testing';

export async function use(): Promise<unknown> {
  const settings: Settings = { mode: 'cbreak', intr: '^X', susp: null, csize: 8 };
  tcsetattr(process.stdin, constants.TCSANOW, tcgetattr(0).with(settings));
  using guard = configure(0, tcgetattr(0).toJSON());
  const active: boolean = protect({ keys: ['intr'], onResume: () => {} }).active;
  const status: number = await lendTerminal(async () => 0);
  spawnForeground('true', [], { cwd: '/' }).on('exit', exitAs);
  void killTree(spawnForeground('true'), { signal: 'SIGINT', forceAfter: Infinity });
  await using job: Job = await spawnJob('cat', [], { settings });
  job.on('event', (event) => event.type === 'exited' && event.code);
  await job.press('down', 'enter');
  await job.click(/ok/, { modifiers: ['ctrl'] });
  await job.drag('ok', { row: 0, column: 0 });
  await job.waitForSettings(tcgetattr(0));
  await job.waitForRestoredTerminal({ screen: true, timeout: 1 });
  const screen = { background: '#ffffff', answer: (query: string) => query || null };
  const piped: string = (await spawnJob('cat', [], { screen, input: '', capture: ['stdout'] }))
    .stdout;
  const bold: boolean | undefined = (await job.screen()).find('ok')?.style.bold;

  // @ts-expect-error: no such setting
  configure(0, { ecoh: false });
  // @ts-expect-error: no such size
  configure(0, { csize: 9 });
  // @ts-expect-error: it is undefined on Linux
  const slot: number = VDSUSP;
  // @ts-expect-error: no such signal
  job.kill('SIGINTR');
  // @ts-expect-error: no such key
  protect({ keys: ['eof'] });
  return [active, bold, status, guard, piped, slot, matchers];
}
