import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

/** The folders of lib/ that each may import. */
const IMPORTS = {
  base: [],
  termios: ['base'],
  escapes: ['base'],
  node: ['base', 'termios'],
  guard: ['base', 'termios', 'node'],
  input: ['base', 'termios', 'escapes', 'node', 'guard'],
  protect: ['base', 'termios', 'escapes', 'node', 'guard', 'input'],
  launch: ['base', 'termios', 'node', 'guard'],
  testing: ['base', 'termios', 'escapes'],
  jest: ['base', 'termios', 'escapes', 'testing'],
  vitest: ['testing', 'jest'],
  cli: ['base', 'termios', 'escapes', 'testing'],
};

function importsOf([folder, allowed]) {
  // testing/ has an input/ of its own.
  const own = folder === 'testing' ? [folder, 'input'] : [folder];
  const others = Object.keys(IMPORTS).filter((other) => ![...own, ...allowed].includes(other));
  const patterns = [
    { regex: `\\.\\./(${others.join('|')})(/|$)`, message: 'Imports point one way.' },
    {
      regex: '\\.\\./(base/(?!enums|executable)|termios/)',
      message: "Import that folder's index.",
    },
    { regex: '/testing/(?!inspection(\\.js)?$)', message: 'Use Job, and Inspection for the rest.' },
    { regex: '/node/wrap$', importNames: ['wrapMethod'], message: 'Only lib/node wraps methods.' },
  ];
  return {
    files: [`lib/${folder}/**`],
    rules: { 'no-restricted-imports': ['error', { patterns }] },
  };
}

export default defineConfig(
  { ignores: ['build', 'dist', 'prebuilds', '.cache'] },
  js.configs.recommended,
  // Terminals are about control characters.
  { languageOptions: { globals: globals.node }, rules: { 'no-control-regex': 'off' } },
  {
    files: ['test/**/*.ts'],
    extends: [ts.configs.recommended],
    // Some tests load modules afresh.
    rules: { '@typescript-eslint/no-require-imports': 'off' },
  },
  {
    files: ['lib/**/*.{ts,mts}'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      'no-restricted-syntax': [
        'error',
        { selector: 'ImportExpression', message: 'Use a plain import.' },
      ],
    },
  },
  {
    // The three places that load code late.
    files: ['lib/index.ts', 'lib/protect/output-tracker.ts', 'lib/escapes/emulator/create.ts'],
    rules: { '@typescript-eslint/no-require-imports': 'off' },
  },
  Object.entries(IMPORTS).map(importsOf),
);
