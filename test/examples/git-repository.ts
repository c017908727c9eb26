import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { CHECKOUT, run, succeeded } from '../support/packed.js';

/** Commits the tracked files, as they are in the working tree, to a new repository in `dir`, and gives its URL. */
export function gitRepository(dir: string): string {
  const git = (...args: string[]) => succeeded(run('git', args, dir));
  fs.mkdirSync(dir);
  git('init');

  // A source archive has no repository, and there the ignore files tell what would be tracked.
  const listing = fs.existsSync(path.join(CHECKOUT, '.git'))
    ? ['ls-files', '-z']
    : ['--git-dir', path.join(dir, '.git'), '--work-tree', '.', 'ls-files', '-z', '--others', '--exclude-standard'];
  for (const file of succeeded(run('git', listing, CHECKOUT)).split('\0')) {
    if (file && fs.existsSync(path.join(CHECKOUT, file))) fs.cpSync(path.join(CHECKOUT, file), path.join(dir, file));
  }

  const settings = ['user.name=test', 'user.email=test@example.org', 'commit.gpgsign=false'];
  git('add', '.');
  git(...settings.flatMap((setting) => ['-c', setting]), 'commit', '--quiet', '-m', 'Sources');
  return `git+${pathToFileURL(dir).href}`;
}
