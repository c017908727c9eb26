import { envUsesOf } from '../codegen/env-uses.js';
import type { OptionValue, Plan, PlannedService } from '../compiler/plan.js';
import type { CodeUse } from '../model/code.js';
import { lineageOf } from '../model/lineage.js';
import { isKilnFile } from '../support/file-kinds.js';
import { NOWHERE } from '../support/source-location.js';
import type { Build } from './build.js';

// The code that extensions hand to a dump.

/** Finds a way for a dump to reach each schema and validator that it runs. */
export async function reachOptionCode(plan: Plan, build: Build): Promise<void> {
  const options = [...plan.services, ...plan.parameters].flatMap((user) => user.options);
  for (const { parsed } of options) if (parsed) await traceSchema(parsed, build);
  await copyValidators(
    options.flatMap(({ tests }) => tests),
    build,
  );
}

/** An object cannot be traced to its file as a function can, so its export is looked for from where it is used. */
async function traceSchema({ declaredBy, schema }: NonNullable<OptionValue['parsed']>, build: Build): Promise<void> {
  const files = 'file' in declaredBy ? [declaredBy.file] : await filesOf(declaredBy.extension, build);
  for (const file of files) await build.reflection().tracer.traceFrom(schema.code, { ...NOWHERE, file });
}

/** Copies those that nothing exports, or only the module of an extension. */
async function copyValidators(tests: OptionValue['tests'], build: Build): Promise<void> {
  if (tests.length === 0) return;
  const { tracer, project } = build.reflection();
  await tracer.trace(tests.map(({ test }) => test));
  const avoided: string[] = [];
  for (const { extension } of build.extensions.all) avoided.push(...(await filesOf(extension, build)));
  for (const each of tests) {
    const { site, origin, live } = each.test.code;
    const moduleText = origin && (!site || avoided.includes(site.module)) ? project.files.text(origin.file) : undefined;
    if (moduleText === undefined) continue;
    const { copyOf } = require('../codegen/copy-function.js') as typeof import('../codegen/copy-function.js');
    each.copy = copyOf(live!.value as object, moduleText);
  }
}

/** Warns of what a dump imports from a module that defines an extension, since that module imports the builder. */
export async function warnOfBuilderImports(plan: Plan, build: Build): Promise<void> {
  const uses = [
    ...envUsesOf(plan).options.flatMap(({ tests, parsed }) => [
      ...tests.flatMap(({ test, copy }) => (copy ? [] : test)),
      parsed?.schema ?? [],
    ]),
    ...plan.services.map(makerOf),
  ].flat();
  for (const { extension } of uses.length > 0 ? build.extensions.all : []) {
    const files = await filesOf(extension, build);
    for (const { code, site = code.site, role, location } of uses) {
      if (!site || !files.includes(site.module)) continue;
      const name = [site.name, ...site.members].join('.');
      const message = `The dump imports ${name}${role ? `, ${role},` : ''} from the module of extension "${extension.alias}", and so brings Kiln's builder into production.`;
      const hint = `Move ${name} to a module that does not import kiln-di.${role ? ' Or write the value itself in place of %env()%.' : ''}`;
      build.warn({ code: 'BUILDER_IN_DUMP', message, location, hint });
    }
  }
}

function makerOf({ making }: PlannedService): CodeUse[] {
  if (making.kind === 'new') return [making.class];
  const value = making.kind === 'call' ? making.callee.target : making.kind === 'value' ? making.value : undefined;
  return value?.kind === 'code' ? [value.code] : [];
}

/** The modules that define an extension's class and its bases. */
async function filesOf(extension: object, { codes, reflection }: Build): Promise<string[]> {
  const { tracer } = reflection();
  const classes = lineageOf(extension.constructor).map((type) => codes.of(type));
  await tracer.trace([{ code: classes[0]!, location: NOWHERE }]);
  return classes.flatMap((code) => tracer.fileOf(code) ?? []).filter((file) => !isKilnFile(file));
}
