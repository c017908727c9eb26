const { execSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');

const root = path.dirname(__dirname);

/** The folder of kiln-di, and of each package under packages/. */
const folders = [
  root,
  ...fs
    .readdirSync(path.join(root, 'packages'))
    .map((name) => path.join(root, 'packages', name))
    .filter((folder) => fs.existsSync(path.join(folder, 'package.json'))),
];

/** Runs a command for the package in `folder`, and throws if it fails. */
function runIn(folder, command) {
  // `npm run` names the root as the project, which would send a nested npm there.
  execSync(command, { cwd: folder, env: { ...process.env, npm_config_local_prefix: folder }, stdio: 'inherit' });
}

module.exports = { folders, root, runIn };
