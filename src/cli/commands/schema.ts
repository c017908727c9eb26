import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { writeAtomically } from '../../cache/write-atomically.js';
import { fail } from '../../definition/fault.js';
import { visible } from '../../dumper/graph/visible.js';
import type { Extension } from '../../extension/extension.js';
import { shortPath, UsageError } from '../report.js';
import { extensionsOf, type ManyEnvironments } from '../salvage.js';
import { SCHEMA_NAME, schemaFiles } from '../schema-files.js';
import { count, stdout } from '../terminal.js';

export async function run(options: ManyEnvironments & { out: string }): Promise<number> {
  if (!SCHEMA_NAME.test(options.out))
    throw new UsageError(`Cannot write a schema to "${options.out}". Use a name that ends in .json, .xsd or .d.ts.`);
  const extensions = await extensionsOf(options);
  const files = schemaFiles(extensions, options.out);
  const sources = sourcesOf(extensions, options.entry);
  for (const file of files.keys()) {
    if (fs.existsSync(file) && (sources.includes(file) || /^(?:package|[jt]sconfig)\.json$/.test(path.basename(file))))
      fail(
        'INVALID_OUTPUT',
        `Refusing to overwrite ${shortPath(file)}, which is one of the project's own files.`,
        undefined,
        'Name another file.',
      );
  }
  writeAtomically(files);
  const beside = files.size > 1 ? ` and ${count(files.size - 1, 'file')} beside it` : '';
  const covered = extensions.length > 0 ? `: ${extensions.map(({ alias }) => alias).join(', ')}` : '';
  stdout.line(visible(`Wrote ${options.out}${beside}, with ${count(extensions.length, 'extension')}${covered}.`));
  return 0;
}

/** The files of the project that are named as a schema is. */
function sourcesOf(extensions: readonly Extension[], entry: string | undefined): string[] {
  const named = [entry, ...extensions.map(({ xsd }) => xsd?.toString())].flatMap((name) => name ?? []);
  return named.map((name) => (name.startsWith('file:') ? fileURLToPath(name) : path.resolve(name)));
}
