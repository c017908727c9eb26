// Installs this folder's packages, unless they already match the lock file.
const { execSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');

const lock = fs.readFileSync(path.join(__dirname, 'package-lock.json'), 'utf8');
const installedFrom = path.join(__dirname, 'node_modules/.installed-from');

if (!fs.existsSync(installedFrom) || fs.readFileSync(installedFrom, 'utf8') !== lock) {
  // `npm run` names the root as the project, which would send the install there.
  const env = { ...process.env, npm_config_local_prefix: __dirname };
  execSync('npm ci --ignore-scripts --no-audit --no-fund', { cwd: __dirname, env, stdio: 'inherit' });
  fs.writeFileSync(installedFrom, lock);
}
