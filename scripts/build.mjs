// Compiles lib/ into dist/. Each file costs a program time at every start, and so does each byte. So
// lib/ becomes one bundle for each feature, and a program loads those that it uses.
import { build, transform } from 'esbuild';
import {
  chmodSync,
  cpSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, relative } from 'node:path';
import { writeDeclarations } from './declarations.mjs';
import { root } from './tools.mjs';

/** The modules of each bundle in dist/bundles/. The first pattern that matches counts. */
const BUNDLES = {
  xterm: /^escapes\/emulator\/xterm$/,
  core: /^(base\/(?!enums|executable)|termios\/|node\/(read-streams|runtime|wrap)$|guard\/copies)/,
  redraw: /^protect\/redraw\//,
  protect: /^(protect\/(?!keys-variable)|node\/(child-processes|protect-hooks))/,
  launch: /^(launch\/|node\/exit-hooks)/,
  guard: /^(guard|node)\//,
  emulator: /^escapes\/emulator\//,
  tokenizer: /^(escapes\/(tokenizer|mode-table)|input\/key-)/,
  input: /^input\//,
  testing: /^(testing|escapes)\//,
  matchers: /^jest\/(?!index|setup)/,
};
/** Each comes after all that import it, and so knows which names to export. */
const ORDER = [
  'matchers',
  'testing',
  'launch',
  'input',
  'protect',
  'redraw',
  'emulator',
  'tokenizer',
  'guard',
  'core',
];

/** The modules that users and Node load by name. A module that is in no bundle goes into each that imports it. */
const ENTRIES = [
  'index',
  'register',
  'testing/index',
  'testing/inspection',
  'jest/index',
  'jest/setup',
  'cli/main',
  'cli/preload',
  // For this project's own scripts.
  'base/index',
];

const COMMON = { platform: 'node', target: 'node20', write: false, logLevel: 'warning' };
const moduleAt = (path) => /^lib\/(.*)\.ts$/.exec(path)?.[1];
const bundleOf = (module) => Object.keys(BUNDLES).find((name) => BUNDLES[name].test(module));
const sourceOf = (module) => `lib/${module}.ts`;

/**
 * Loads one of Node's modules. This function goes into the output, because `require` throws in a
 * user's bundle that is an ES module. There, Node before 20.16 has no other way; importing ttysig
 * must still not throw, so the result is then a stand-in that throws when it is called.
 */
function builtin(name, load) {
  try {
    return process.getBuiltinModule?.(name) ?? load();
  } catch (error) {
    const fail = function () {
      throw error;
    };
    const standIn = new Proxy(fail, { get: (_, key) => key !== '__esModule' && standIn });
    return standIn;
  }
}

function save(path, text) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}

/** Which module each import in lib/ leads to, and the names that each module exports. */
async function readSources() {
  const entryPoints = readdirSync('lib', { recursive: true })
    .filter((path) => path.endsWith('.ts'))
    .map((path) => `lib/${path}`);
  const options = {
    ...COMMON,
    entryPoints,
    outdir: 'dist',
    format: 'esm',
    bundle: true,
    packages: 'external',
  };
  const { inputs, outputs } = (await build({ ...options, splitting: true, metafile: true }))
    .metafile;
  // esbuild takes a module without exports for CommonJS, which has a default one.
  const names = Object.values(outputs).map(({ entryPoint, exports }) => [
    moduleAt(entryPoint),
    exports.filter((name) => name !== 'default'),
  ]);
  return {
    exportsOf: Object.fromEntries(names),
    resolve: (importer, path) =>
      inputs[relative(root, importer)]?.imports.find(({ original }) => original === path)?.path ??
      path.slice(2),
  };
}

/** For each bundle, the names that other files use, with the module of each. */
const used = Object.fromEntries(ORDER.map((name) => [name, new Map()]));

function use(module, name) {
  const names = used[bundleOf(module)];
  if (names) names.set(name, module);
}

/**
 * An expression for the exports of the file that has a module. `core` has the addon and the state that all
 * bundles share. Each is handed it, and keeps its exports there, so that none is loaded twice even if a
 * program empties `require.cache`.
 */
function fileOf(module, from) {
  const bundle = bundleOf(module);
  const path = relative(dirname(from), `dist/${bundle ? `bundles/${bundle}` : module}.js`);
  return `require("${path.startsWith('.') ? '' : './'}${path}")${bundle && !['core', 'xterm'].includes(bundle) ? '(core)' : ''}`;
}

/** Compiles `contents` with the modules that `isInside` chooses. The names of all others come from their files. */
async function compile(file, contents, isInside) {
  function setup(builder) {
    builder.onResolve({ filter: /^\./ }, ({ path, importer, kind }) => {
      const module = moduleAt(resolve(importer, path));
      if (!module || isInside(module)) return undefined;
      return kind === 'require-call'
        ? { path: `late:${module}`, external: true }
        : { path: module, namespace: 'outside' };
    });
    // esbuild leaves out the lines whose names are not used.
    builder.onLoad({ filter: /./, namespace: 'outside' }, ({ path }) => ({
      contents: exportsOf[path]
        .map((name) => `export var ${name} = /* @__PURE__ */ OUTSIDE("${path}", "${name}");`)
        .join(''),
    }));
  }
  const { outputFiles } = await build({
    ...COMMON,
    stdin: { contents, resolveDir: root },
    format: 'cjs',
    bundle: true,
    packages: 'external',
    plugins: [{ name: 'outside', setup }],
  });
  const loaded = new Map([['core', fileOf('base/index', file)]]);
  const body = outputFiles[0].text
    .replace(/OUTSIDE\("(.*?)", "(.*?)"\)/g, (_, module, name) => {
      const variable = bundleOf(module) === 'core' ? 'core' : `${bundleOf(module) ?? 'entry'}$`;
      loaded.set(variable, fileOf(module, file));
      use(module, name);
      return `${variable}.${name}`;
    })
    .replace(/require\("late:(.*?)"\)/g, (_, module) => {
      for (const name of exportsOf[module]) use(module, name);
      return fileOf(module, file);
    })
    .replace(/require\("node:(.*?)"\)/g, (call, name) => {
      const variable = `node_${name.replace('/', '_')}`;
      loaded.set(variable, `builtin("node:${name}", () => ${call})`);
      return variable;
    });
  if (file.startsWith('dist/bundles/')) loaded.delete('core');
  const head = [...loaded].map(([variable, source]) => `var ${variable} = ${source};`).join('');
  // For stack traces, the names of functions and methods stay, and the lines stay short: Node prints the one
  // that throws. Where esbuild shortens the names of variables, it would do so to private methods too.
  const options = {
    minifySyntax: true,
    minifyWhitespace: true,
    minifyIdentifiers: !body.includes('this.#'),
    lineLimit: 120,
  };
  return (
    await transform(head + body + (head.includes('builtin(') ? builtin : ''), {
      ...options,
      target: COMMON.target,
    })
  ).code;
}

const isLocal = (module) => !bundleOf(module) && !ENTRIES.includes(module);

/** Exports are plain properties, since V8 would compile each of esbuild's getters. */
function exporting(target, names) {
  const imports = names.map(([name, module]) => `import { ${name} } from './${sourceOf(module)}';`);
  return `${imports.join('')} ${target} = { ${names.map(([name]) => name)} };`;
}

async function buildBundle(name) {
  const file = `dist/bundles/${name}.js`;
  const contents = exporting(name === 'core' ? 'module.exports' : `core.${name}$`, [...used[name]]);
  const code = await compile(
    file,
    contents,
    (module) => bundleOf(module) === name || isLocal(module),
  );
  // The parentheses have V8 compile the function at once, rather than parse it twice.
  const once = `module.exports = (function (core) {\nif (core.${name}$) return core.${name}$;\n${code}return core.${name}$;\n});\n`;
  save(file, `'use strict';\n${name === 'core' ? code : once}`);
}

async function buildEntry(module) {
  const file = `dist/${module}.js`;
  const names = exportsOf[module];
  const contents = `${exporting(
    'module.exports',
    names.map((name) => [name, module]),
  )}
    Object.defineProperty(module.exports, '__esModule', { value: true });`;
  const isInside = (one) => isLocal(one) || (one === module && !bundleOf(one));
  const code = await compile(
    file,
    names.length > 0 ? contents : `import './${sourceOf(module)}';`,
    isInside,
  );
  save(file, `${module === 'cli/main' ? '#!/usr/bin/env node\n' : ''}'use strict';\n${code}`);
}

async function copyXterm() {
  // Only its ES module has its copyright notice.
  const source = 'node_modules/@xterm/headless/lib-headless/xterm-headless.mjs';
  const [js] = /^\/\*[^]*?\*\//.exec(readFileSync(source, 'utf8'));
  const entryPoints = [sourceOf('escapes/emulator/xterm')];
  const { outputFiles } = await build({
    ...COMMON,
    entryPoints,
    bundle: true,
    minify: true,
    banner: { js },
  });
  save('dist/bundles/xterm.js', outputFiles[0].text);
}

/** What `ttysig build` needs beside native/. At the package's root, a binding.gyp counts as an install script. */
function copyBuildFiles() {
  cpSync('binding.gyp', 'dist/binding.gyp');
  const folders = { 'node-addon-api': '.', 'node-api-headers': 'include' };
  for (const [name, folder] of Object.entries(folders)) {
    const from = `node_modules/${name}`;
    // Only a compiler reads these copies, so their indentation and their lines of comment are left out.
    for (const file of readdirSync(`${from}/${folder}`).filter((one) => one.endsWith('.h')))
      save(
        `dist/include/${file}`,
        readFileSync(`${from}/${folder}/${file}`, 'utf8').replace(/^ *\/\/.*\n|^ +/gm, ''),
      );
    const licence = readdirSync(from).find((one) => one.startsWith('LICENSE'));
    cpSync(`${from}/${licence}`, `dist/include/LICENSE-${name}`);
  }
}

process.chdir(root);
rmSync('dist', { recursive: true, force: true });
writeDeclarations();
const { exportsOf, resolve } = await readSources();
for (const module of ENTRIES) await buildEntry(module);
for (const name of ORDER) await buildBundle(name);
await copyXterm();
copyBuildFiles();
await build({
  ...COMMON,
  entryPoints: ['lib/vitest/index.mts'],
  format: 'esm',
  outfile: 'dist/vitest/index.mjs',
  write: true,
});
chmodSync('dist/cli/main.js', 0o755);
