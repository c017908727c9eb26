// Production loads the runtime on every start, and one file loads in a quarter of the time that twenty do.
const fs = require('node:fs');
const path = require('node:path');
const { buildSync } = require('esbuild');

const root = path.dirname(__dirname);
const bundle = path.join(root, 'dist/runtime/bundle.js');

const common = {
  absWorkingDir: root,
  entryPoints: ['src/runtime/index.ts'],
  bundle: true,
  platform: 'neutral',
  target: 'es2022',
  // Declaring each field before its constructor sets it only adds bytes and stores.
  tsconfigRaw: { compilerOptions: { useDefineForClassFields: false } },
};
buildSync({ ...common, format: 'cjs', outfile: bundle });
// Only bundlers take this one, through the "module" condition: they cannot drop the unused parts of CommonJS.
buildSync({ ...common, format: 'esm', outfile: path.join(root, 'dist/runtime/bundle.mjs') });

// To import CommonJS, Node scans the file for its export names, which is slow for a large one. So the entry stays tiny.
const lines = Object.keys(require(bundle)).map((name) => `exports.${name} = bundle.${name};\n`);
fs.writeFileSync(
  path.join(root, 'dist/runtime/index.js'),
  `'use strict';\nconst bundle = require('./bundle.js');\n${lines.join('')}`,
);
