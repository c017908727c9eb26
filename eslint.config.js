const js = require('@eslint/js');
const { defineConfig } = require('eslint/config');
const globals = require('globals');
const typescript = require('./tools/typescript-eslint.js');

module.exports = defineConfig(
  {
    ignores: ['**/dist/', '**/*.gen.*', 'coverage/', 'fixtures/conformance/', 'fixtures/faults/', 'fixtures/formats/'],
  },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['**/*.{ts,mts,cts}'], extends: [typescript.configs.recommended] },
  {
    files: ['src/**/*.ts', 'packages/*/src/**/*.ts', 'editors/*/src/**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: __dirname } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/switch-exhaustiveness-check': ['error', { considerDefaultExhaustiveForUnions: true }],
      '@typescript-eslint/consistent-type-imports': ['error', { disallowTypeAnnotations: false }],
      // Heavy dependencies are required on first use, from code that has to stay synchronous.
      '@typescript-eslint/no-require-imports': 'off',
    },
  },
  {
    files: ['test/**', 'packages/*/test/**', 'fixtures/**', 'tools/**'],
    languageOptions: { globals: globals.jest },
    rules: { '@typescript-eslint/no-explicit-any': 'off', '@typescript-eslint/no-require-imports': 'off' },
  },
);
