import type { Plan } from '../compiler/plan.js';
import { GENERATED_HEADER } from '../support/generated-file.js';
import { serviceEntry, writeBlueprint } from './blueprint-writer.js';
import { featuresOf } from './features.js';
import type { Linkage } from './imports.js';
import { ModuleContext } from './module-context.js';
import { writeGetter, writeService } from './service-writer.js';
import { block } from '../support/js-syntax.js';
import { writeTable } from './table-writer.js';

export const RUNTIME_SPECIFIER = 'kiln-di/runtime';

const HEADER = `${GENERATED_HEADER}\n/* eslint-disable */`;
const TYPES_IMPORT = `import type * as kiln from '${RUNTIME_SPECIFIER}';`;
const SIGNATURE = 'function createContainer(options?: kiln.ContainerOptions): Container';

/** The module that `dump()` writes and `compile()` evaluates. */
export function emitModule(plan: Plan, linkage: Linkage): string {
  const module = new ModuleContext(linkage);
  const table = writeTable(module, plan.services);
  const written = plan.services
    .filter((service) => !module.rows.has(service))
    .map((service) => ({ service, ...writeService(module, service) }));
  const entries = written.map(({ service, members }) => serviceEntry(module, service, members));
  const blueprint = `function blueprint()${module.annotation(() => 'kiln.Blueprint')} ${block([`return ${writeBlueprint(module, plan, entries, table)};`])}`;
  const functions = written.flatMap(({ service, functions: own }) => [writeGetter(module, service) ?? [], own].flat());
  const types = module.typed ? module.types.declarations(plan) : [];

  const body = block([`return instantiate${module.typed ? '<ContainerTypes>' : ''}(blueprint, options);`]);
  const isCommonJs = linkage.style === 'cjs';
  const factory = isCommonJs
    ? `function createContainer(options) ${body}\n\nexports.createContainer = createContainer;`
    : `export ${module.typed ? SIGNATURE : 'function createContainer(options)'} ${body}`;
  const used = ['instantiate', ...featuresOf(module, plan, table !== undefined)].join(', ');
  const runtime = isCommonJs
    ? ["'use strict';", `const { ${used} } = require('${RUNTIME_SPECIFIER}');`]
    : [`import { ${used} } from '${RUNTIME_SPECIFIER}';`];
  const head = [HEADER, ...runtime, ...(module.typed ? [TYPES_IMPORT] : [])].concat(module.imports.statements());
  return `${[head.join('\n')].concat(types, factory, functions, blueprint).join('\n\n')}\n`;
}

/** The declaration file that goes beside a JavaScript dump. */
export function emitDeclarations(plan: Plan, linkage: Linkage): string {
  const module = new ModuleContext(linkage);
  const types = module.types.declarations(plan);
  const head = [HEADER, TYPES_IMPORT].concat(module.imports.statements());
  return `${[head.join('\n'), ...types, `export declare ${SIGNATURE};`, 'export {};'].join('\n\n')}\n`;
}
