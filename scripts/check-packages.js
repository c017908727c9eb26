// Checks the manifest and the types of each tarball in packed/.
const fs = require('node:fs');
const path = require('node:path');
const { root, runIn } = require('./packages.js');

for (const name of fs.readdirSync(path.join(root, 'packed')).filter((file) => file.endsWith('.tgz')))
  runIn(root, `publint run packed/${name} --strict && attw packed/${name}`);
