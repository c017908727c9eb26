import path from 'node:path';
import type { ContainerBuilder } from '../builder/container-builder.js';
import { GENERATED_HEADER, isGeneratedFile } from '../support/generated-file.js';
import { visible } from './graph/visible.js';
import { showStep } from './progress.js';
import { compiledOf } from './project.js';
import { refuseModule, refuseSource } from './refuse-overwrite.js';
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
  for (const file of files.keys()) {
    if (isGeneratedFile(file)) continue;
    await refuseSource(builder, file);
    refuseModule(file, (text) => text.includes(GENERATED_HEADER) || path.basename(file).includes('.gen.'));
  }
  return { files, services: plan.services.length, warnings: builder.build.warnings.all.length };
}

export function writtenText({ files, services, warnings }: Dump): string {
  const names = visible(Array.from(files.keys(), shortPath).join(' and '));
  const advice = warnings > 0 ? ` "kiln lint" shows ${count(warnings, 'warning')}.` : '';
  return `Wrote ${names}, with ${count(services, 'service')}.${advice}`;
}
