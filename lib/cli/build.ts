// `ttysig build`: compiles the targets of binding.gyp in an installed package. The package has the
// Node-API headers, and the compiler is called directly, so it needs no network, node-gyp or Python.
import { execFile } from 'node:child_process';
import * as fs from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { binariesOf, failure, invalid, show, unsupported, VERSION } from '../base';
import { print, progress } from './print';
import { help, parseOptions } from './usage';

interface Target {
  target_name: string;
  type?: 'executable';
  defines?: string[];
  sources: string[];
}

/** This code is in dist/cli/. */
const root = join(__dirname, '../..');
const darwin = process.platform === 'darwin';

const FLAGS = [
  ...'-std=gnu++17 -O2 -pthread -fno-exceptions -fno-rtti -fvisibility=hidden'.split(' '),
  '-D_FILE_OFFSET_BITS=64',
  // Node may run under Rosetta.
  ...(darwin ? ['-arch', process.arch === 'x64' ? 'x86_64' : 'arm64'] : []),
];

/** By way of a shell, since each variable may hold several words. */
async function compiler(variables: string, args: string[]): Promise<void> {
  const words = ['-c', `exec \${CXX:-c++} "$@" ${variables}`, 'sh', ...FLAGS, ...args];
  try {
    await promisify(execFile)('/bin/sh', words, { cwd: root, maxBuffer: Infinity });
  } catch (cause) {
    progress('');
    process.stderr.write((cause as { stderr?: string }).stderr ?? '');
    const needs = 'It needs a C++17 compiler: `c++` on PATH, or the one that CXX names.';
    throw failure('LOAD', `The build failed, and has changed nothing. ${needs}`, { cause });
  }
}

/** Returns the name of the file that it has made in `work`. */
async function buildTarget(target: Target, work: string): Promise<string> {
  const { target_name: name, type, defines = [], sources } = target;
  const objectOf = (source: string): string =>
    `${work}/obj.target/${name}/${source.replace(/cc$/, 'o')}`;
  // The one command among the defines asks for the version.
  const own = defines.map((define) => `-D${define.replace(/<!\(.*\)/, VERSION)}`);
  if (!type) own.push('-fPIC', '-Idist/include');
  const left = [...sources];
  async function compileRest(): Promise<void> {
    for (let source; (source = left.shift());) {
      fs.mkdirSync(dirname(objectOf(source)), { recursive: true });
      await compiler('$CXXFLAGS', [...own, '-c', source, '-o', objectOf(source)]);
    }
  }
  progress(`Building ${name}`);
  const workers = Array.from({ length: availableParallelism() }, compileRest);
  await Promise.all(workers).finally(() => {
    // After a failure, no compiler may still be writing when `work` is removed.
    left.length = 0;
    return Promise.allSettled(workers);
  });

  const file = type ? name : `${name}.node`;
  // Node provides the Node-API symbols when it loads the addon.
  const shared = type ? [] : ['-shared', ...(darwin ? ['-undefined', 'dynamic_lookup'] : [])];
  const linkage = type && process.platform === 'linux' ? '$(sh native/base/static-flag.sh)' : '';
  await compiler(`$LDFLAGS ${linkage}`, [
    ...shared,
    ...sources.map(objectOf),
    '-o',
    `${work}/${file}`,
  ]);
  return file;
}

export async function build(args: string[]): Promise<number> {
  const { values, positionals } = parseOptions(args, {});
  if (values.help) return help();
  if (positionals.length > 0)
    throw invalid(`ttysig build takes no arguments. Received ${show(positionals[0])}`);
  if (process.platform === 'win32') throw unsupported('There is nothing to build on Windows.');
  const { folder } = binariesOf(root);
  // Before the wait, not after it.
  fs.accessSync(fs.existsSync(folder) ? folder : root, fs.constants.W_OK);
  const gyp = fs.readFileSync(`${root}/dist/binding.gyp`, 'utf8');
  const work = fs.mkdtempSync(join(tmpdir(), 'ttysig-build-'));
  try {
    const files = [];
    for (const target of (JSON.parse(gyp) as { targets: Target[] }).targets)
      files.push(await buildTarget(target, work));
    // Not written over: pnpm and Bun link a package's files to a store that other projects share.
    fs.rmSync(folder, { recursive: true, force: true });
    for (const file of files) fs.cpSync(`${work}/${file}`, `${folder}/${file}`);
  } finally {
    fs.rmSync(work, { recursive: true, force: true });
  }
  progress('');
  print(`Built ${folder}`);
  return 0;
}
