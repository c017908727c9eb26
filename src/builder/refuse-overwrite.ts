import fs from 'node:fs';
import path from 'node:path';
import { displayPath } from '../support/fault-report.js';
import { fail } from '../support/fault.js';
import type { ContainerBuilder } from './container-builder.js';

// A slip in `--out` must not cost the user a class or a config file.

export function refuseOverwrite(file: string, reason: string): never {
  const message = `Refusing to overwrite ${displayPath(path.resolve(file), process.cwd())}, which ${reason}.`;
  return fail('INVALID_OUTPUT', message, undefined, 'Name another file, or delete this one first.');
}

/** Fails if the container is built from the file. */
export async function refuseSource(builder: ContainerBuilder, file: string): Promise<void> {
  if (!fs.existsSync(file)) return;
  const names = [path.resolve(file), fs.realpathSync(file)];
  const resources = await builder.getResources();
  if (resources.some((each) => each.kind === 'file' && names.includes(each.path)))
    refuseOverwrite(file, 'the container is built from');
}

/** Empty unless there is such a file. */
export function presentText(file: string): string {
  return fs.existsSync(file) && fs.statSync(file).isFile() ? fs.readFileSync(file, 'utf8') : '';
}

/** Fails if the file is a module of the user's, such as the entry point, which no build reads. */
export function refuseModule(file: string, isReplaceable: (text: string) => boolean): void {
  const text = presentText(file);
  if (/^\s*import\b|\brequire\(|\b(?:class|function)\s+\w/m.test(text) && !isReplaceable(text))
    refuseOverwrite(file, 'holds code of your own');
}
