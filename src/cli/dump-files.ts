import fs from 'node:fs';
import path from 'node:path';
import type { ContainerBuilder } from '../container-builder.js';
import { fail } from '../definition/fault.js';
import { isGeneratedFile } from '../definition/generated-file.js';
import { visible } from '../dumper/graph/visible.js';
import { showStep } from './progress.js';
import { compiledOf } from './project.js';
import { shortPath } from './report.js';
import { count } from './terminal.js';

/** A dump that is not yet written. */
export interface Dump {
  /** By absolute path, the module first. */
  readonly files: ReadonlyMap<string, string>;
  readonly services: number;
  readonly warnings: number;
}

export async function renderDump(builder: ContainerBuilder, out: string): Promise<Dump> {
  const { plan } = await compiledOf(builder);
  showStep('Generating code');
  const files = await builder.render(path.resolve(out));
  for (const file of files.keys()) if (fs.existsSync(file) && !isGeneratedFile(file)) await refuseSource(builder, file);
  return { files, services: plan.services.length, warnings: builder.build.warnings.all.length };
}

/** A slip in `--out` must not cost the user a class or a config file. */
async function refuseSource(builder: ContainerBuilder, file: string): Promise<void> {
  const real = fs.realpathSync(file);
  if ((await builder.getResources()).some((each) => each.kind === 'file' && [file, real].includes(each.path))) {
    const message = `Refusing to overwrite ${shortPath(file)}, which the container is built from.`;
    fail('INVALID_OUTPUT', message, undefined, 'Name another file, such as container.gen.ts.');
  }
}

export function writtenText({ files, services, warnings }: Dump): string {
  const names = visible(Array.from(files.keys(), shortPath).join(' and '));
  const advice = warnings > 0 ? ` "kiln lint" shows ${count(warnings, 'warning')}.` : '';
  return `Wrote ${names}, with ${count(services, 'service')}.${advice}`;
}
