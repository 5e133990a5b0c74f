import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
import globals from 'globals';
import typescript from 'typescript-eslint';
import { importZones } from './scripts/import-zones.mjs';

const root = import.meta.dirname;
const NODE_RED = { name: 'node-red', message: 'The library works without Node-RED.' };
const XML_PARSER = { name: 'fast-xml-parser', message: 'Read XML through src/xml.' };
const listAt = (regex) => ({
  regex,
  allowImportNames: ['default', 'DEVICE_NODES', 'DEVICE_TYPES'],
  message: "Work from the family's declaration.",
});
const forbid = (files, paths, patterns = [listAt('/devices(/index)?(.js)?$')]) => ({
  files,
  rules: {
    'no-restricted-imports': ['error', { paths, patterns }],
    'no-restricted-syntax': [
      'error',
      ...paths.map(({ name, message }) => ({
        selector: `ImportExpression[source.value="${name}"]`,
        message,
      })),
    ],
  },
});

export default defineConfig(
  { ignores: ['dist', 'resources', '.demo'] },
  js.configs.recommended,
  { files: ['**/*.js'], languageOptions: { sourceType: 'commonjs', globals: globals.node } },
  { files: ['**/*.mjs'], languageOptions: { globals: globals.node } },
  { files: ['test/**'], languageOptions: { globals: globals.mocha } },
  {
    files: [
      'test/{browser,install}/**',
      'test/support/{editor,layout}.js',
      'scripts/{screenshots,demo-sidebar}.js',
    ],
    languageOptions: {
      globals: { RED: 'readonly', $: 'readonly', document: 'readonly', monaco: 'readonly' },
    },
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
  {
    files: ['**/*.ts'],
    plugins: { 'import-x': importX },
    settings: {
      'import-x/resolver-next': [
        createNodeResolver({ extensions: ['.ts'], extensionAlias: { '.js': ['.ts', '.js'] } }),
      ],
    },
    rules: { 'import-x/no-restricted-paths': ['error', { basePath: root, zones: importZones(root) }] },
  },
  forbid(['nodes/**'], [XML_PARSER]),
  forbid(['src/**'], [NODE_RED, XML_PARSER]),
  forbid(['src/xml/**'], [NODE_RED]),
  forbid(['src/devices/*.ts'], [NODE_RED, XML_PARSER], [listAt('^[.](/index)?(.js)?$')]),
  forbid(['src/index.ts'], [NODE_RED, XML_PARSER], []),
);
