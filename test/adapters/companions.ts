import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { cachedFolder, run, succeeded } from '../support/packed.js';

/** The folder in which the packages of this folder's package.json are installed. They would clash with Kiln's own. */
export function companions(): string {
  const hash = createHash('sha1').update(fs.readFileSync(path.join(__dirname, 'package-lock.json')));
  return cachedFolder(`adapters-${hash.digest('hex').slice(0, 16)}`, (folder) => {
    for (const name of ['package.json', 'package-lock.json']) {
      fs.copyFileSync(path.join(__dirname, name), path.join(folder, name));
    }
    succeeded(run('npm', ['ci', '--ignore-scripts', '--prefer-offline', '--no-audit', '--no-fund'], folder));
  });
}

export const companion = (name: string): any => require(require.resolve(name, { paths: [companions()] }));
