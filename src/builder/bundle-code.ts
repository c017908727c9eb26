import { envUsesOf } from '../codegen/env-uses.js';
import type { OptionValue, Plan, PlannedService } from '../compiler/plan.js';
import { exportPathOf, type CodeUse, type ExportSite } from '../model/code.js';
import { lineageOf } from '../model/lineage.js';
import { isPlainObject } from '../runtime/plain-data.js';
import { isInstalled, isKilnFile, isPathSpecifier, isTypeScript } from '../support/file-kinds.js';
import { memo } from '../support/memo.js';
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

/** Copies those that nothing exports, or only a module that brings the builder. */
async function copyValidators(tests: OptionValue['tests'], build: Build): Promise<void> {
  if (tests.length === 0) return;
  const { tracer, project } = build.reflection();
  await tracer.trace(tests.map(({ test }) => test));
  const extensionBehind = await extensionModules(build);
  for (const each of tests) {
    const { site, origin, live } = each.test.code;
    const moduleText = origin && (!site || extensionBehind(site)) ? project.files.text(origin.file) : undefined;
    if (moduleText === undefined) continue;
    const { copyOf } = require('../codegen/copy-function.js') as typeof import('../codegen/copy-function.js');
    each.copy = copyOf(live!.value as object, moduleText);
  }
}

/** Warns of what a dump imports from a module that defines an extension, since that module imports the builder. */
export async function warnOfBuilderImports(plan: Plan, build: Build): Promise<void> {
  if (build.extensions.all.length === 0) return;
  const ofOptions = envUsesOf(plan).options.flatMap(({ tests, parsed }) => [
    ...tests.flatMap(({ test, copy }) => (copy ? [] : test)),
    ...(parsed ? [parsed.schema] : []),
  ]);
  const extensionBehind = await extensionModules(build);
  const warned = new Set<string>();
  for (const { code, site = code.site, role, location } of [...ofOptions, ...plan.services.flatMap(makerOf)]) {
    const alias = site && extensionBehind(site);
    if (!site || alias === undefined || warned.has(alias)) continue;
    warned.add(alias);
    const name = exportPathOf(site);
    const message = `The dump imports ${name}${role ? `, ${role},` : ''} and with it the module of extension "${alias}", which brings Kiln's builder into production.`;
    const hint = `Export ${name} from a module that does not load the extension.${role ? ' Or write the value itself in place of %env()%.' : ''}`;
    build.warn({ code: 'BUILDER_IN_DUMP', message, location, hint });
  }
}

function makerOf({ making }: PlannedService): CodeUse[] {
  if (making.kind === 'new') return [making.class];
  const value = making.kind === 'call' ? making.callee.target : making.kind === 'value' ? making.value : undefined;
  return value?.kind === 'code' ? [value.code] : [];
}

/** Gives the alias of the extension that the module of an export defines, or loads from its own installed package. */
async function extensionModules(build: Build): Promise<(site: ExportSite) => string | undefined> {
  const { project, loader } = build.reflection();
  const aliases = new Map<string, string>();
  // A plain object can be an extension too, and needs nothing of Kiln.
  for (const { extension } of build.extensions.all.filter((each) => !isPlainObject(each.extension)))
    for (const file of await filesOf(extension, build)) aliases.set(file, extension.alias);
  const packages = new Set([...aliases.keys()].filter(isInstalled).map((file) => project.files.packageOf(file)));
  const found = new Map<string, string | undefined>();
  const find = (module: string): string | undefined => {
    const reached = new Set([module]);
    for (const file of reached) {
      if (aliases.has(file)) return aliases.get(file);
      if (!isInstalled(file) || isTypeScript(file) || !packages.has(project.files.packageOf(file))) continue;
      // The search of text is far cheaper than the parser, and errs only towards too many.
      const mayImport = project.imports.specifiersIn(file).some(isPathSpecifier);
      for (const specifier of mayImport ? project.syntaxOf(file).imports.filter(isPathSpecifier) : [])
        reached.add(project.resolver.resolve(specifier, file, project.verbOf(file))?.module ?? file);
    }
    return undefined;
  };
  return (site) => {
    const isOfBundle = isInstalled(site.module) && packages.has(project.files.packageOf(site.module));
    const { module } = isOfBundle ? loader.publicSiteOf(site) : site;
    return memo(found, module, () => find(module));
  };
}

/** The modules that define an extension's class and its bases, or else its `load()`. */
async function filesOf(extension: object, { codes, reflection }: Build): Promise<string[]> {
  const { tracer } = reflection();
  const functions = isPlainObject(extension) ? [extension.load] : lineageOf(extension.constructor);
  const defining = functions.map((each) => codes.of(each));
  await tracer.trace([{ code: defining[0]!, location: NOWHERE }]);
  return defining.flatMap((code) => tracer.fileOf(code) ?? []).filter((file) => !isKilnFile(file));
}
