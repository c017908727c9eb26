import path from 'node:path';
import type { DumpOptions } from '../codegen/dump-options.js';
import type { Compiled } from '../compiler/pipeline.js';
import { BuildError, portableFault, type Fault } from '../support/fault.js';
import { GENERATED_HEADER, isGeneratedFile } from '../support/generated-file.js';
import type { ContainerBuilder } from './container-builder.js';
import type { EntryOptions } from './entry-options.js';
import { refuseModule, refuseSource } from './refuse-overwrite.js';

/** What to build, and how to dump it. All of it is JSON. */
export interface DumpRequest extends EntryOptions, Omit<DumpOptions, 'only'> {
  readonly out: string;
  readonly only?: readonly string[];
}

/** A dump that is not yet written. */
export interface Dump {
  /** Each absolute path with its text, the module first. */
  readonly files: readonly (readonly [file: string, text: string])[];
  readonly services: number;
  /** Whether `services` counts only those that were asked for by name, and not what they need. */
  readonly isPartial: boolean;
  readonly warnings: number;
  /** The warnings that are shown with the dump: of code that is not there, or may not be once it is deployed. */
  readonly missingCode: readonly Fault[];
}

/** A dump, or the faults that prevented it. */
export interface DumpResult {
  readonly dump?: Dump;
  readonly faults: readonly Fault[];
}

/** Runs the passes, and throws their faults. */
export async function compiledOf(builder: ContainerBuilder): Promise<Compiled> {
  const { faults, compiled } = await builder.inspect();
  if (faults.length > 0 || !compiled) throw new BuildError(faults);
  return compiled;
}

/** Fails if writing the dump would replace a file of the user's. */
export async function renderDump(builder: ContainerBuilder, request: DumpRequest): Promise<Dump> {
  const { out, importExtension, only, lazyImports, standalone } = request;
  builder.build.outputs?.add(out);
  const { plan } = await compiledOf(builder);
  const files = await builder.render(path.resolve(out), { importExtension, only, lazyImports, standalone });
  for (const file of files.keys()) {
    if (isGeneratedFile(file)) continue;
    await refuseSource(builder, file);
    refuseModule(file, (text) => text.includes(GENERATED_HEADER) || path.basename(file).includes('.gen.'));
  }
  const services = only ? new Set(only).size : plan.services.length;
  const warnings = builder.build.warnings.all;
  const missingCode = warnings
    .filter(({ code }) => ['MODULE_NOT_FOUND', 'EXPORT_NOT_FOUND', 'FRAGILE_IMPORT'].includes(code))
    .map(portableFault);
  return { files: [...files], services, isPartial: only !== undefined, warnings: warnings.length, missingCode };
}
