// Writes the tarball of every package to packed/. kiln-di comes first: its `prepare` builds what the others need.
const fs = require('node:fs');
const path = require('node:path');
const { folders, root, runIn } = require('./packages.js');

const packed = path.join(root, 'packed');

fs.rmSync(packed, { recursive: true, force: true });
fs.mkdirSync(packed);
for (const folder of folders) runIn(folder, `npm pack --silent --pack-destination ${path.relative(folder, packed)}`);
