import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

/** Imports point one way: cli, jest, vitest → testing → termios → base, and terminal → termios. */
const layer = (folder, forbidden) => ({
  files: [`lib/${folder}/**`],
  rules: {
    'no-restricted-imports': [
      'error',
      {
        patterns: [
          { regex: `\\.\\./(${forbidden.join('|')})(/|$)`, message: 'Imports point one way.' },
          {
            regex: '\\.\\./(base|termios|emulator)/',
            message: 'That layer is in the bundle: import its index.',
          },
          {
            regex: '/testing/(?!inspection(\\.js)?$)',
            message: 'Use Job, and Inspection for the rest.',
          },
        ],
      },
    ],
  },
});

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
      '@typescript-eslint/no-require-imports': [
        'error',
        { allow: ['^\\./xterm$', '^node:child_process$'] },
      ],
    },
  },
  layer('base', ['emulator', 'termios', 'terminal', 'testing', 'jest', 'cli']),
  layer('emulator', ['termios', 'terminal', 'testing', 'jest', 'cli']),
  layer('termios', ['terminal', 'testing', 'jest', 'cli']),
  layer('terminal', ['testing', 'jest', 'cli']),
  layer('terminal/node', ['guard', 'protect', 'input', 'launch', 'testing', 'jest', 'cli']),
  layer('terminal/guard', ['protect', 'input', 'launch', 'testing', 'jest', 'cli']),
  layer('testing', ['terminal', 'jest', 'cli']),
  layer('jest', ['terminal', 'cli']),
  layer('vitest', ['terminal', 'cli']),
  layer('cli', ['terminal', 'jest']),
);
