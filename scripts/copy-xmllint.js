// As a dependency, xmllint-wasm would bring its required peer, @types/node, and so change the global types of a project.
const fs = require('node:fs');
const path = require('node:path');

const from = path.dirname(require.resolve('xmllint-wasm/package.json'));
const to = path.join(__dirname, '../dist/xmllint');

fs.mkdirSync(to, { recursive: true });
for (const name of ['COPYING', 'index-node.js', 'xmllint-node.js', 'xmllint.wasm'])
  fs.copyFileSync(path.join(from, name), path.join(to, name));
