// Makes the C++ headers whose source is TypeScript. They are committed, since `ttysig build` needs them.
import { transformSync } from 'esbuild';
import { readFileSync } from 'node:fs';
import { root } from './tools.mjs';

const SOURCES = {
  'native/base/enums.h': 'lib/base/enums.ts',
  'native/escapes/mode_table.h': 'lib/escapes/mode-table.ts',
};

/** 'set-up', 'SET_UP' and 'setUp' all give 'SetUp'. */
const pascal = (name) =>
  (/[a-z]/.test(name) ? name : name.toLowerCase()).replace(/(?:^|[-_])(.)/g, (_, first) =>
    first.toUpperCase(),
  );

function enumeration(name, entries) {
  const members = entries.map(([member, value]) => `k${pascal(member)} = ${value}`).join(', ');
  // These are used as plain integers.
  return /(Flag|Field)$/.test(name)
    ? `struct ${name} { enum { ${members} }; };`
    : `enum class ${name} : uint8_t { ${members} };`;
}

function declaration([name, value]) {
  const constant = `k${pascal(name)}`;
  if (typeof value === 'number') return `constexpr unsigned ${constant} = ${value};`;
  if (Array.isArray(value)) {
    if (typeof value[0] === 'number') return `constexpr unsigned ${constant}[] = {${value}};`;
    const members = value.map((member, at) => [member, at]);
    return enumeration(pascal(name).replace(/s$/, ''), members);
  }
  // An enum of TypeScript's also maps each number to its name.
  const entries = Object.entries(value).filter(([, one]) => typeof one !== 'string');
  if (typeof entries[0][1] === 'number') return enumeration(name, entries);
  const numbers = entries.map(([member, { number }]) => `k${pascal(member)} = ${number}`);
  const rows = entries.map(([, { number, flags }]) => `{${number}, ${flags}}`);
  return `enum : unsigned { ${numbers.join(', ')} };
constexpr struct { unsigned number, flags; } ${constant}[] = {${rows.join(', ')}};`;
}

function headerOf(source) {
  const text = readFileSync(`${root}/${source}`, 'utf8');
  const module = {};
  new Function('module', transformSync(text, { loader: 'ts', format: 'cjs' }).code)(module);
  return `// Do not edit: scripts/headers.mjs writes this from ${source}.
// clang-format off
#pragma once

#include <cstdint>

namespace ttysig {

${Object.entries(module.exports).map(declaration).join('\n')}

}  // namespace ttysig
`;
}

/** The text that each header should have, by its path, for those that have another. */
export function staleHeaders() {
  const all = Object.entries(SOURCES).map(([path, source]) => [
    `${root}/${path}`,
    headerOf(source),
  ]);
  return Object.fromEntries(all.filter(([path, text]) => readFileSync(path, 'utf8') !== text));
}
