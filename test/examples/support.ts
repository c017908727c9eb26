import fs from 'node:fs';
import path from 'node:path';
import { CHECKOUT, run } from '../support/packed.js';

const MODULES = path.join(CHECKOUT, 'node_modules');

/** Copies an example as a user would, without what was generated. */
export function copySources(name: string, dir: string): void {
  const filter = (file: string) => !/^(node_modules|dist|var)$|\.gen\./.test(path.basename(file));
  fs.cpSync(path.join(CHECKOUT, 'examples', name), dir, { recursive: true, filter });
}

/** Copies an example, and lends it all its packages but Kiln. */
export function copyExample(name: string, dir: string) {
  const at = (file: string) => path.join(dir, file);
  copySources(name, dir);

  const { dependencies, devDependencies } = JSON.parse(fs.readFileSync(at('package.json'), 'utf8'));
  for (const lent of Object.keys({ ...dependencies, ...devDependencies }).filter((name) => name !== 'kiln-di')) {
    fs.mkdirSync(path.dirname(at(`node_modules/${lent}`)), { recursive: true });
    fs.symlinkSync(path.join(MODULES, lent), at(`node_modules/${lent}`), 'junction');
  }

  const PATH = [process.env.PATH, path.join(MODULES, '.bin')].join(path.delimiter);
  return {
    dir,
    at,
    script: (script: string) => run('npm', ['run', '--silent', script], dir, { PATH }),
    remove: (...files: string[]) => files.forEach((file) => fs.rmSync(at(file), { recursive: true })),
    replace: (file: string, from: string, to: string) =>
      fs.writeFileSync(at(file), fs.readFileSync(at(file), 'utf8').replace(from, to)),
  };
}

export type Example = ReturnType<typeof copyExample>;
