// What to tell the author. A line that calls protect() is advised only for what a run with it has fixed.
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { sentences } from '../../testing/inspection';
import type { Check } from './checks';
import type { Finding } from './findings';
import { runsNode, isPackageManager, type Member, nameOf, namesOf, scriptOf } from './processes';
import type { CheckTarget } from './program-run';
import { type Trial, tryCheck } from './reruns';

/** A line of code to advise. */
interface Fix {
  /** What the preload does in its place. */
  options: { everywhere?: boolean; keys?: string[] };
  advice: string;
}

/** With the full path, since a child process may run in a folder from which the package is not found. */
const PRELOAD_EVERYWHERE = `NODE_OPTIONS="--require \\"$(node -p 'require.resolve("ttysig/register")')\\""`;

const LAUNCHER = "spawnForeground(command, args).on('exit', exitAs)";

const isApp = (one: Member): boolean =>
  runsNode(one) && ![one.argv[0], scriptOf(one)[0]].some((word) => isPackageManager(word ?? ''));

function fixesFor({ id }: Check, apps: Member[], findings: Finding[]): Fix[] {
  const everywhere: Fix = {
    options: { everywhere: true },
    advice: `Run it with ${PRELOAD_EVERYWHERE}, which calls protect() in each Node process.`,
  };
  const [app, ...others] = apps;
  if (!app || findings.some(({ atFault }) => atFault && !isApp(atFault))) return [everywhere];
  const script = scriptOf(app)[0] ?? '';
  const either = (esm: string, commonJs: string): string => {
    if (/\.(?:mjs|m?ts|[jt]sx)$/.test(script)) return `\`${esm}\``;
    return /\.c[jt]s$|^-/.test(script) ? `\`${commonJs}\`` : `\`${esm}\` or \`${commonJs}\``;
  };
  const register: Fix = {
    options: {},
    advice: `Start ${nameOf(app)} with ${either("import 'ttysig/register'", "require('ttysig/register')")}, which calls protect().`,
  };
  const call = "protect({ keys: ['intr', 'quit', 'susp'] })";
  const allKeys: Fix = {
    options: { keys: ['intr', 'quit', 'susp'] },
    advice: `Start ${namesOf(apps)} with ${either(`import { protect } from 'ttysig'; ${call}`, `require('ttysig').${call}`)}.`,
  };
  return [others.length > 0 ? everywhere : register, ...(id === 'intr' ? [allKeys] : [])];
}

/** `undefined` if the line did not reach the program, as under a command that sets NODE_OPTIONS. */
async function tryWith(fix: Fix, check: Check, target: CheckTarget): Promise<Trial | undefined> {
  let folder: string;
  try {
    folder = mkdtempSync(`${tmpdir()}/ttysig-check-`);
  } catch {
    return undefined;
  }
  const receipt = `${folder}/loaded`;
  // In dist/cli/, beside the bundle that this code is in.
  const preload = `${__dirname}/preload.js`.replace(/["\\]/g, '\\$&');
  const env = {
    NODE_OPTIONS: `--require "${preload}" ${process.env.NODE_OPTIONS ?? ''}`,
    TTYSIG_CHECK_LINE: JSON.stringify({ ...fix.options, receipt }),
  };
  try {
    const trial = await tryCheck(check, { ...target, env });
    return trial.skipReason === undefined && existsSync(receipt) ? trial : undefined;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** The findings that are gone with the line, if no new ones have come. */
async function fixedBy(
  fix: Fix,
  check: Check,
  target: CheckTarget,
  before: Finding[],
): Promise<Finding[] | undefined> {
  const has = (list: Finding[], { kind }: Finding): boolean =>
    list.some((one) => one.kind === kind);
  let fixed = before;
  // A crash is often a race, and can stay away by luck.
  const runs = before.some(({ kind }) => kind === 'crashed') ? 3 : 1;
  for (let done = 0; done < runs && fixed.length > 0; done++) {
    const after = (await tryWith(fix, check, target))?.findings;
    if (!after) return undefined;
    fixed = after.every((one) => has(before, one)) ? fixed.filter((one) => !has(after, one)) : [];
  }
  return fixed;
}

function general(findings: Finding[]): string {
  // Under such a shell, a program may well do all that the other findings ask.
  const causes = findings.filter(({ kind }) => kind === 'wrapper shell');
  const relevant = causes.length > 0 ? causes : findings;
  const launcher = relevant.find((one) => one.launcher && isApp(one.launcher))?.launcher;
  return sentences(
    ...new Set(relevant.map(({ advice }) => advice)),
    launcher &&
      `If ${nameOf(launcher)} is there to launch a program, ttysig passes on its signals and its exit status for you: \`${LAUNCHER}\`.`,
  );
}

export async function advise(check: Check, target: CheckTarget, trial: Trial): Promise<string> {
  const { findings, members } = trial;
  const nodes = members.filter(runsNode);
  if (nodes.length === 0 || !findings.some(({ inNode }) => inNode)) return general(findings);

  const apps = members.filter(isApp);
  let best = { advice: '', fixed: [] as Finding[] };
  let tried = false;
  for (const fix of fixesFor(check, apps, findings)) {
    const fixed = await fixedBy(fix, check, target, findings);
    if (!fixed) break;
    tried = true;
    if (fixed.length === findings.length) return `${fix.advice} With that, this check passed.`;
    if (fixed.length > best.fixed.length && fixed.some(({ inNode }) => inNode))
      best = { advice: fix.advice, fixed };
  }
  const rest = findings.filter((one) => !best.fixed.includes(one));
  if (best.fixed.length > 0)
    return `${best.advice} With that, only this was left to do: ${general(rest)}`;
  const where = namesOf(apps.length > 0 ? apps : nodes);
  const calls = new Set(
    rest.flatMap(({ inNode }) => (inNode?.startsWith('protect') ? [] : (inNode ?? []))),
  );
  return sentences(
    general(rest),
    calls.size > 0 && `In Node, see ttysig's ${[...calls].join(', and its ')}.`,
    tried
      ? `ttysig/register was tried in ${where}, and is not enough.`
      : `ttysig/register could not be tried in ${where}.`,
  );
}
