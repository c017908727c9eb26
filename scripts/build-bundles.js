// Compiles each package that has a source of its own. It comes after kiln-di, whose declarations those import.
const fs = require('node:fs');
const path = require('node:path');
const { folders, root, runIn } = require('./packages.js');

const bundles = folders.filter((folder) => folder !== root && fs.existsSync(path.join(folder, 'tsconfig.json')));
const flags = process.argv.slice(2).join(' ');
for (const folder of bundles) runIn(root, `tsc --project ${path.relative(root, folder)} ${flags}`);
