// Records each module that this process loads. It asks the inspector, so no loader can hide one and no file is changed.
const fs = require('node:fs');
const { Session } = require('node:inspector');
const { fileURLToPath } = require('node:url');

const loaded = new Set();
const session = new Session();
session.connect();
session.on('Debugger.scriptParsed', ({ params: { url } }) => {
  loaded.add(url.startsWith('file:') ? fileURLToPath(url) : url);
});
session.post('Debugger.enable');

/** The files in `dir` that have been loaded. */
const loadedFrom = (dir) => [...loaded].filter((file) => file.startsWith(dir)).sort();

// When it is preloaded into the `kiln` command.
const { KILN_TEST_LOADED: report } = process.env;
if (report) process.on('exit', () => fs.writeFileSync(report, JSON.stringify(loadedFrom(process.cwd()))));

module.exports = { loadedFrom };
