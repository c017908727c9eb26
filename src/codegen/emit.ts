import type { Plan } from '../compiler/plan.js';
import { GENERATED_HEADER } from '../support/generated-file.js';
import { block, stringLiteral } from '../support/js-syntax.js';
import { serviceEntry, writeBlueprint } from './blueprint-writer.js';
import { disposeSymbols } from './disposer-check.js';
import { featuresOf, formatOf } from './features.js';
import type { Linkage } from './imports.js';
import type { LazyImportStyle } from './lazy-imports.js';
import { ModuleContext } from './module-context.js';
import { writeScopedSwitch } from './scoped-switch.js';
import { writeGetter, writeService } from './service-writer.js';
import { writeTable } from './table-writer.js';
import { treeRootsOf } from './transient-tree.js';

export const RUNTIME_SPECIFIER = 'kiln-di/runtime';
export const HEADER = `${GENERATED_HEADER}\n/* eslint-disable */`;

const SIGNATURE = `function createContainer<Provide extends kiln.AsWritten, Overrides extends kiln.AsWritten>(
  options?: kiln.CheckedOptions<ContainerTypes, Provide, Overrides>,
): Container`;

const PARTIAL = `/** For a parameter that is taken apart, and so needs only some members. tsc still checks those. */
function partial<T>(members: Partial<[T][T extends unknown ? 0 : never]>): T {
  return members as unknown as T;
}`;

export interface EmitOptions {
  /** The specifier of the runtime. */
  readonly runtime?: string;
  /** Throws if that runtime cannot run a module of this format, which imports these names from it. */
  readonly checkRuntime?: (format: number, imports: readonly string[]) => void;
  readonly lazyImports?: LazyImportStyle;
}

/** The module that `dump()` writes and `compile()` evaluates. */
export function emitModule(
  plan: Plan,
  linkage: Linkage,
  { runtime = RUNTIME_SPECIFIER, checkRuntime, lazyImports }: EmitOptions = {},
): string {
  const module = new ModuleContext(plan, linkage, lazyImports);
  module.treeRoots = treeRootsOf(plan);
  // Each step may ask for getters, types and imports, which are therefore written last.
  const table = writeTable(module);
  const written = new Map(
    plan.services
      .filter((service) => !module.rows.has(service))
      .map((service) => [service, writeService(module, service)]),
  );
  const entries = Array.from(written, ([service, { members }]) => serviceEntry(module, service, members));
  const scopedSwitch = writeScopedSwitch(module);
  const literal = writeBlueprint(module, entries, [
    ...(scopedSwitch ? ['getScoped'] : []),
    ...(table ? [`table: ${table.literal}`] : []),
  ]);
  const functions = plan.services.flatMap((service) =>
    [writeGetter(module, service) ?? [], written.get(service)?.functions ?? []].flat(),
  );
  const types = module.typed ? module.types.declarations(plan) : [];

  const sections = [
    [HEADER, ...runtimeImports(module, runtime, checkRuntime), ...module.imports.statements()].join('\n'),
    types,
    disposeSymbols(module),
    module.givesPartialObjects ? PARTIAL : [],
    module.lazyImports?.declarations() ?? [],
    createContainer(module),
    functions,
    scopedSwitch ?? [],
    `function blueprint()${module.annotation(() => 'kiln.Blueprint')} ${block([`return ${literal};`])}`,
    table?.checks ?? [],
  ];
  return `${sections.flat().join('\n\n')}\n`;
}

/** The declaration file that goes beside a JavaScript dump. */
export function emitDeclarations(
  plan: Plan,
  linkage: Linkage,
  { runtime = RUNTIME_SPECIFIER }: EmitOptions = {},
): string {
  const module = new ModuleContext(plan, linkage);
  const types = module.types.declarations(plan);
  const head = [HEADER, typesImport(runtime), ...module.imports.statements()];
  return `${[head.join('\n'), ...types, `export declare ${SIGNATURE};`, 'export {};'].join('\n\n')}\n`;
}

function typesImport(runtime: string): string {
  return `import type * as kiln from ${stringLiteral(runtime)};`;
}

function runtimeImports(module: ModuleContext, runtime: string, check: EmitOptions['checkRuntime']): string[] {
  const names = ['instantiate', ...(module.intercepts ? ['intercept'] : []), ...featuresOf(module)];
  check?.(formatOf(module), names);
  const used = names.join(', ');
  if (module.imports.linkage.style === 'cjs')
    return ["'use strict';", `const { ${used} } = require(${stringLiteral(runtime)});`];
  return [`import { ${used} } from ${stringLiteral(runtime)};`, ...(module.typed ? [typesImport(runtime)] : [])];
}

function createContainer({ typed, imports }: ModuleContext): string {
  const body = block([`return instantiate${typed ? '<ContainerTypes>' : ''}(blueprint, options);`]);
  if (typed) return `export ${SIGNATURE} ${body}`;
  const declaration = `function createContainer(options) ${body}`;
  return imports.linkage.style === 'cjs'
    ? `${declaration}\n\nexports.createContainer = createContainer;`
    : `export ${declaration}`;
}
