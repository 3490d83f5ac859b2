// The Jest suite, repeated and under the sanitizers.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import {
  cpSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { capture, localBin, root } from '../../scripts/tools.mjs';

function jest(args, options) {
  const { status, stderr } = spawnSync(localBin('jest'), args, {
    encoding: 'utf8',
    timeout: 1_800_000,
    maxBuffer: 2 ** 28,
    ...options,
  });
  assert.equal(status, 0, stderr);
  return /^Tests: +(.*)/m.exec(stderr)[1];
}

/** It goes on after a failure, so that one long run shows every flake. */
export async function repeats(count) {
  const summaries = [];
  for (let run = 1; run <= count; run++) {
    try {
      summaries.push(jest([]));
      console.error(`run ${run} of ${count} passed`);
    } catch (error) {
      console.error(`run ${run} of ${count} failed:\n${error.message}`);
    }
  }
  assert.equal(summaries.length, count, `Only ${summaries.length} of ${count} runs passed.`);
  return `${count} runs of ${[...new Set(summaries)].join(' or ')}`;
}

/** The example of a screen's test, under both runners each time. */
export async function example(count) {
  const env = { ...process.env, TTYSIG_SLOW: '1' };
  const summaries = Array.from({ length: count }, () =>
    jest(['test/examples', '-t', 'test of a menu'], { env }),
  );
  assert.deepEqual(
    summaries.filter((summary) => !summary.includes(' 2 passed')),
    [],
  );
  return `${count} runs under Jest and under Vitest`;
}

/** With a size of 1, only the tests that reach the most native code for their time. */
export async function sanitizers(size) {
  if (process.platform !== 'linux') return "skipped: it preloads GCC's runtime, as on Linux";
  const copy = `${root}/.cache/sanitized`;
  const logs = `${copy}/logs`;
  rmSync(copy, { recursive: true, force: true });
  mkdirSync(logs, { recursive: true });
  for (const name of [
    'binding.gyp',
    'dist',
    'jest.config.mjs',
    'lib',
    'native',
    'package.json',
    'test',
    'tsconfig.json',
  ]) {
    cpSync(name, `${copy}/${name}`, { recursive: true });
  }
  symlinkSync(`${root}/node_modules`, `${copy}/node_modules`);

  // Compiled in too, because the supervisor starts with no environment. Signals are left to the
  // tests, and Node itself is not free of leaks.
  const options = `log_path=${logs}/report:handle_segv=0:handle_sigbus=0:handle_sigfpe=0:disable_coredump=0:detect_leaks=0:use_sigaltstack=0`;
  const defaults = (name) =>
    `extern "C" __attribute__((weak, visibility("default"))) const char* __${name}_default_options() { return "${options}"; }\n`;
  writeFileSync(`${copy}/options.h`, defaults('asan') + defaults('ubsan'));
  const flags = [
    '-fsanitize=address,undefined',
    '-fno-sanitize-recover=all',
    '-g',
    '-O1',
    '-include',
    `${copy}/options.h`,
  ];
  const building = { ...process.env, CXXFLAGS: flags.join(' '), LDFLAGS: flags[0] };
  capture(localBin('node-gyp'), ['rebuild', '--jobs=max'], { cwd: copy, env: building });

  // The control: a real fault, built the same way, must leave a report.
  capture('c++', [...flags, '-x', 'c++', '-', '-o', `${copy}/faulty`], {
    input: 'int main() { int* volatile p = new int; delete p; return *p; }',
  });
  spawnSync(`${copy}/faulty`, { env: {} });
  const reports = () => readdirSync(logs).map((name) => readFileSync(`${logs}/${name}`, 'utf8'));
  assert.match(reports().join(), /heap-use-after-free/);
  for (const name of readdirSync(logs)) rmSync(`${logs}/${name}`);

  const LD_PRELOAD = capture('c++', ['-print-file-name=libasan.so']);
  const env = { ...process.env, LD_PRELOAD, ASAN_OPTIONS: options, UBSAN_OPTIONS: options };
  // Not the tests that run dd or ps, which fail or hang under the preloaded runtime.
  const tests = [
    'termios/calls',
    'guard/configure',
    'escapes/scanner',
    'testing/control',
    'testing/groups',
    'kernel/rules',
  ];
  if (size > 1)
    tests.push(
      'guard/stops',
      'guard/endings',
      'input/read-secret',
      'protect/protect',
      'protect/resume',
      'guard/lend',
    );
  try {
    return jest(
      tests.map((name) => `test/${name}`),
      { cwd: copy, env },
    );
  } finally {
    assert.deepEqual(reports(), []);
  }
}
