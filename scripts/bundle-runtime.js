// Production loads the runtime on every start, and one file loads in a quarter of the time that twenty do.
const fs = require('node:fs');
const path = require('node:path');
const { buildSync } = require('esbuild');
const { chooseDisposeTypesByVersion, DISPOSE_GLOBALS } = require('./dispose-types.js');
const { joinModules } = require('./join-modules.js');
const { INTERNAL_FIELDS } = require('./runtime-fields.js');

const root = path.dirname(__dirname);
const bundle = path.join(root, 'dist/runtime/bundle.js');

const common = {
  absWorkingDir: root,
  entryPoints: ['src/runtime/index.ts'],
  bundle: true,
  platform: 'neutral',
  target: 'es2022',
  mangleProps: INTERNAL_FIELDS,
  // Declaring each field before its constructor sets it only adds bytes and stores.
  tsconfigRaw: { compilerOptions: { useDefineForClassFields: false } },
};
buildSync({ ...common, format: 'cjs', outfile: bundle });
// Node imports an ES module in half the time that it takes for CommonJS, and bundlers can drop its unused parts.
buildSync({ ...common, format: 'esm', outfile: path.join(root, 'dist/runtime/bundle.mjs') });
fs.writeFileSync(path.join(root, 'dist/runtime/bundle.d.mts'), "export * from './index.js';\n");

// To import CommonJS, Node scans the file for its export names, which is slow for a large one. So the entry stays tiny.
const names = Object.keys(require(bundle));
const lines = names.map((name) => `exports.${name} = bundle.${name};\n`);
fs.writeFileSync(
  path.join(root, 'dist/runtime/index.js'),
  `'use strict';\nconst bundle = require('./bundle.js');\n${lines.join('')}`,
);

// What `--standalone` copies. The last line of the bundle lets an ES module import from the copy by name.
fs.appendFileSync(bundle, `0 && (module.exports = { ${names.join(', ')} });\n`);
for (const [name, folder, extension] of [
  ['source.txt', 'src/runtime', '.ts'],
  ['declarations.txt', 'dist/runtime', '.d.ts'],
]) {
  const joined = joinModules(path.join(root, folder), extension);
  fs.writeFileSync(path.join(root, 'dist/runtime', name), `${DISPOSE_GLOBALS}\n${joined}`);
}

chooseDisposeTypesByVersion(path.join(root, 'dist/runtime'));
