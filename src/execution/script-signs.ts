// What the text of a module suggests, where that may spare starting the compiler. A wrong guess only costs a question.
import { isBuiltin } from 'node:module';
import type { Project } from '../analysis/project.js';
import type { ExportSite } from '../model/code.js';
import { isHostModule, isTypeScript } from '../support/file-kinds.js';
import { memo } from '../support/memo.js';
import type { Reflection } from './reflection.js';

/** Any of these may export a type under a name that no `interface` or `type` is followed by. */
const EXPORTS_UNSEEN = /\bexport\s*(?:[{*=/]|default\b|import\b|type\s*[{*/])|\b(?:interface|type|namespace)\s*\//;
const JSDOC_DECLARES = /@typedef\b|@callback\b/;
const typeNames = new WeakMap<Project, Map<string, Set<string>>>();

/** Whether an export could be an interface or a type alias. Where this is false, the compiler need not be asked. */
export function mayBeOnlyType({ project, facts }: Reflection, site: ExportSite): boolean {
  const { module, name, members } = site;
  if (isHostModule(module)) return !isBuiltin(module) || (name !== 'default' && !(name in Object(require(module))));
  if (!isTypeScript(module))
    return (
      project.mayHave(module, JSDOC_DECLARES) || (facts.statesTypes(site) && !project.lexedExports(module).has(name))
    );
  const declared = (): Set<string> =>
    new Set(
      Array.from(
        project.files.text(module)?.matchAll(/\b(?:interface|type)\s+(?=([^\s<={]+))/g) ?? [],
        ([, each]) => each!,
      ),
    );
  const names = memo(
    memo(typeNames, project, () => new Map()),
    module,
    declared,
  );
  return names.has(members.at(-1) ?? name) || project.mayHave(module, EXPORTS_UNSEEN);
}

/** What compiled JavaScript says in ways that its declarations do not show. */
export function doubtAboutScript(project: Project, { module, name }: ExportSite): string | undefined {
  if (isTypeScript(module) || isHostModule(module)) return undefined;
  const mayHaveMetadata = project.mayHave(module, 'design:paramtypes') && project.resolver.sourceOf(module) === module;
  if (mayHaveMetadata && project.mentions(module, 'design:paramtypes'))
    return 'its types are only in decorator metadata';
  if (name !== 'default' || project.isWrittenAsEsm(module) || !project.mentions(module, '__esModule')) return undefined;
  const isPlainlyCompiled = project.lexedExports(module).has('__esModule') && !project.syntaxOf(module).exportsWhole;
  return isPlainlyCompiled ? undefined : 'only running it shows what its default export is';
}
