// Fills packages/runtime with the part of dist that production runs, so that the two packages cannot differ.
const fs = require('node:fs');
const path = require('node:path');

const from = path.join(__dirname, '../dist');
const to = path.join(__dirname, '../packages/runtime/dist');

/** What `--standalone` copies, and the entry that loads reflect-metadata. */
const LEFT_OUT = /\.txt$|decorators[\\/]index\.[^\\/]+$/;

fs.rmSync(to, { recursive: true, force: true });
for (const folder of ['runtime', 'adapters', 'decorators'])
  fs.cpSync(path.join(from, folder), path.join(to, folder), {
    recursive: true,
    filter: (file) => !LEFT_OUT.test(file),
  });

// A build reads this to learn, without running the package, whether it can run a dump.
const { LATEST_FORMAT } = require(path.join(from, 'runtime/blueprint.js'));
const offer = { format: LATEST_FORMAT, exports: Object.keys(require(path.join(from, 'runtime/index.js'))) };
fs.writeFileSync(path.join(to, 'offer.json'), `${JSON.stringify(offer)}\n`);
