// Installs the packages of this folder, or of the folder that is given, unless they already match the lock file.
const { execSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');

const folder = path.resolve(process.argv[2] ?? __dirname);
const lock = fs.readFileSync(path.join(folder, 'package-lock.json'), 'utf8');
const installedFrom = path.join(folder, 'node_modules/.installed-from');

if (!fs.existsSync(installedFrom) || fs.readFileSync(installedFrom, 'utf8') !== lock) {
  // `npm run` names the root as the project, which would send the install there.
  const env = { ...process.env, npm_config_local_prefix: folder };
  execSync('npm ci --ignore-scripts --no-audit --no-fund', { cwd: folder, env, stdio: 'inherit' });
  fs.writeFileSync(installedFrom, lock);
}
