// Cross-compiles the targets of binding.gyp into prebuilds/, with warnings as errors.
//   prebuilds.mjs [platform…]   builds these platforms, or all that are shipped
//   prebuilds.mjs --compile     only compiles the sources for each other system, which is far quicker
//   prebuilds.mjs --verify      fails unless prebuilds/ has what this script built from today's source, and no more
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileOf, isStamped, stamp, targets, version } from './stamp.mjs';
import { root } from './tools.mjs';
import { needZig, SHIPPED, TARGETS, zig } from './zig.mjs';

const FLAGS = [
  '-std=gnu++17',
  '-O2',
  '-s',
  '-Wall',
  '-Wextra',
  '-Werror',
  '-fno-exceptions',
  '-fno-rtti',
  '-fvisibility=hidden',
  '-ffunction-sections',
  '-fdata-sections',
];

/** They have one thread, and a guard for a static would link the C++ runtime in. */
const EXECUTABLE_FLAGS = ['-fno-threadsafe-statics'];

/** Signing an app adds a load command to each Mach-O file in it. */
const SIGNING_ROOM = 256;

process.chdir(root);
const require = createRequire(import.meta.url);

const compileFlags = ({ defines = [] }) => [
  ...['node-addon-api', 'node-api-headers'].flatMap((name) => [
    '-isystem',
    require(name).include_dir,
  ]),
  '-Iscripts/include',
  // The one command among them asks for the version.
  ...defines.map((define) => `-D${define.replace(/<!\(.*\)/, version)}`),
];

/** The bytes between a Mach-O file's load commands and its first section. */
function spareHeaderBytes(path) {
  const [HEADER, SEGMENT_64, SEGMENT, SECTION] = [32, 0x19, 72, 80];
  const file = readFileSync(path);
  const word = (at) => file.readUInt32LE(at);
  const end = HEADER + word(20);
  const offsets = [];
  for (let at = HEADER; at < end; at += word(at + 4)) {
    const sections = word(at) === SEGMENT_64 ? word(at + 64) : 0;
    for (let index = 0; index < sections; index++)
      offsets.push(word(at + SEGMENT + index * SECTION + 48));
  }
  return Math.min(...offsets.filter(Boolean)) - end;
}

function build(platform) {
  // The others are built to be checked, and stay out of the package.
  const folder = `${platform in SHIPPED ? 'prebuilds' : '.cache/prebuilds'}/${platform}`;
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  const addonFlags = [
    '-shared',
    platform.startsWith('darwin') ? '-Wl,-dead_strip' : '-Wl,--gc-sections',
    // To bind every symbol at once, as zig would, doubles the time that loading takes.
    ...(platform.endsWith('glibc') ? ['-Wl,-z,lazy'] : []),
    '-fPIC',
    // Node provides the Node-API symbols when it loads the addon.
    ...(platform.startsWith('darwin') ? ['-undefined', 'dynamic_lookup'] : []),
  ];
  for (const target of targets) {
    const output = `${folder}/${fileOf(target)}`;
    const own = [
      ...(platform.startsWith('darwin') ? [`-Wl,-headerpad,0x${SIGNING_ROOM.toString(16)}`] : []),
      ...(target.type === 'executable' ? EXECUTABLE_FLAGS : addonFlags),
      'native/base/no_demangler.cc',
      ...compileFlags(target),
    ];
    // On Linux the executables are static, with musl, for they then start and fork faster.
    const triple =
      target.type === 'executable' ? TARGETS[platform].replace(/gnu.*/, 'musl') : TARGETS[platform];
    console.log(output);
    zig('c++', triple, [...FLAGS, ...own, ...target.sources, '-o', output]);
    if (platform.startsWith('darwin') && spareHeaderBytes(output) < SIGNING_ROOM)
      throw new Error(`${output} has no room in its header for a signature.`);
    const leavesQuickly = target.type !== 'executable' && /^(linux|freebsd)/.test(platform);
    if (leavesQuickly && !readFileSync(output).includes('at_quick_exit'))
      throw new Error(`${output} would miss Bun's exit, which runs no atexit handler.`);
  }
  stamp(folder);
}

function compileOnly(platform) {
  console.log(platform);
  const flags = [...FLAGS, '-O0', '-c', '-o', '.cache/unused.o'];
  for (const target of targets)
    zig('c++', TARGETS[platform], [...flags, ...compileFlags(target), ...target.sources]);
}

function verify() {
  const wrong = Object.keys(SHIPPED).filter((platform) => !isStamped(`prebuilds/${platform}`));
  const extra = (existsSync('prebuilds') ? readdirSync('prebuilds') : []).filter(
    (name) => !Object.hasOwn(SHIPPED, name),
  );
  if (wrong.length > 0)
    console.error(
      `Prebuilds are missing, out of date, or this machine's own build: ${wrong.join(', ')}. Run \`npm run prebuilds\`.`,
    );
  if (extra.length > 0)
    console.error(`These are not shipped. Remove them from prebuilds/: ${extra.join(', ')}.`);
  if (wrong.length + extra.length > 0) process.exitCode = 1;
}

const args = process.argv.slice(2);
if (args.includes('--verify')) {
  verify();
} else if (args.includes('--compile')) {
  needZig();
  mkdirSync('.cache', { recursive: true });
  for (const platform of ['darwin-arm64', 'freebsd-x64', 'netbsd-x64', 'openbsd-x64'])
    compileOnly(platform);
} else {
  const unknown = args.find((name) => !Object.hasOwn(TARGETS, name));
  if (unknown)
    throw new Error(
      `Unknown platform ${unknown}. The choices are: ${Object.keys(TARGETS).join(', ')}.`,
    );
  needZig();
  for (const platform of args.length > 0 ? args : Object.keys(SHIPPED)) build(platform);
}
