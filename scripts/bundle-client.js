// TypeScript's client is some sixty ES modules, which take Node longer to load than a small build takes to run.
const fs = require('node:fs');
const path = require('node:path');
const { buildSync } = require('esbuild');

const from = path.dirname(require.resolve('typescript/package.json'));
const to = path.join(__dirname, '../dist/typescript');

buildSync({
  stdin: {
    contents: `export * as ts from './dist/api/sync/api.js';
      export * as ast from './dist/ast/index.js';
      export { serverFS } from './dist/api/fs.js';
      export { getDefaultExePath } from './dist/api/nodeProcess.js';
      export { version } from './package.json';`,
    resolveDir: from,
  },
  absWorkingDir: from,
  bundle: true,
  platform: 'node',
  target: 'node20',
  outfile: path.join(to, 'client.js'),
  // The client looks for its executable from its own place, which is in the installed package.
  define: { 'import.meta.url': 'installedUrl', 'import.meta.resolve': 'undefined' },
  banner: {
    js: `'use strict';
const installedUrl = new URL('lib/getExePath.js', require('node:url').pathToFileURL(require.resolve('typescript/package.json'))).href;`,
  },
});
for (const name of ['LICENSE', 'NOTICE.txt']) fs.copyFileSync(path.join(from, name), path.join(to, name));
