import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

const forbidImports = (files, group, message) => ({
  files,
  rules: { 'no-restricted-imports': ['error', { patterns: [{ group, message }] }] },
});
const ABOVE_LIBRARY = ['node-red', '**/nodes/**'];

export default defineConfig(
  { ignores: ['dist', 'resources', '.demo'] },
  js.configs.recommended,
  { files: ['**/*.js'], languageOptions: { sourceType: 'commonjs', globals: globals.node } },
  { files: ['**/*.mjs'], languageOptions: { globals: globals.node } },
  { files: ['test/**'], languageOptions: { globals: globals.mocha } },
  {
    files: ['test/browser/**', 'test/support/editor.js', 'test/install/**', 'scripts/screenshots.js'],
    languageOptions: { globals: { RED: 'readonly', $: 'readonly' } },
  },
  {
    files: ['**/*.ts'],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { project: ['tsconfig.json', 'nodes/editor/tsconfig.json'] } },
    rules: {
      '@typescript-eslint/consistent-type-assertions': ['error', { assertionStyle: 'never' }],
      '@typescript-eslint/consistent-type-imports': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true, argsIgnorePattern: '^_' }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
    },
  },
  // Control characters are part of the protocols.
  { rules: { 'no-control-regex': 'off' } },
  forbidImports(['src/**'], ABOVE_LIBRARY, 'The library works without Node-RED.'),
  forbidImports(
    ['src/{pxml,reapi,epos,snmp,link,actions,errors,store,gs1}/**'],
    [
      ...ABOVE_LIBRARY,
      'fast-xml-parser',
      ...['pxml', 'reapi', 'epos', 'snmp', 'wims', 'codes', 'simulator'].map((folder) => `../**/${folder}`),
    ],
    'Imports run downwards, and no protocol imports another.',
  ),
);
