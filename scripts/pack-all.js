// Writes the tarball of every package to packed/. kiln-di comes first: its `prepare` builds what the others need.
const fs = require('node:fs');
const path = require('node:path');
const { folders, root, runIn } = require('./packages.js');

const packed = path.join(root, 'packed');

fs.mkdirSync(packed, { recursive: true });
for (const name of fs.readdirSync(packed)) if (name.endsWith('.tgz')) fs.rmSync(path.join(packed, name));
for (const folder of folders) runIn(folder, `npm pack --silent --pack-destination ${path.relative(folder, packed)}`);
