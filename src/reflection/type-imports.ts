import type * as t from '@babel/types';
import type { Project } from './project.js';
import { isErased, Symbols } from './symbols.js';
import { nameOf } from './syntax.js';

/**
 * The text of a TypeScript module, with `type` put before the types that it imports or re-exports like values.
 * tsc drops those. swc sees one file at a time, keeps any that it re-exports or names in decorator metadata, and Node
 * then refuses to link the module.
 */
export function withTypeImportsMarked(project: Project, file: string, text: string): string {
  const hasMetadata = project.tsconfigs.optionsFor(file).emitDecoratorMetadata === true && text.includes('@');
  if (!(hasMetadata || /\bexport\s*\{/.test(text)) || project.disk.text(file) !== text) return text;

  const symbols = new Symbols(project);
  const offsets = (project.sources.programOf(file)?.body ?? []).flatMap((statement) => {
    if (statement.type !== 'ImportDeclaration' && statement.type !== 'ExportNamedDeclaration') return [];
    if (!statement.source || isMarked(statement)) return [];
    const module = symbols.moduleAt(statement.source.value, file);
    return statement.specifiers.flatMap((each: t.Node) => {
      const name = takenBy(each, statement.specifiers.length === 1);
      const declaration =
        name !== undefined && !isMarked(each) ? symbols.declarationOf(symbols.at(module, [name])) : undefined;
      return declaration && isErased(declaration) ? each.start! : [];
    });
  });
  return [0, ...offsets].map((start, at) => text.slice(start, offsets[at])).join('type ');
}

/** `import type A, { B }` is not allowed, so a default import counts only when it stands alone. */
function takenBy(specifier: t.Node, isAlone: boolean): string | undefined {
  if (specifier.type === 'ImportDefaultSpecifier') return isAlone ? 'default' : undefined;
  if (specifier.type === 'ImportSpecifier') return nameOf(specifier.imported);
  return specifier.type === 'ExportSpecifier' ? nameOf(specifier.local) : undefined;
}

function isMarked(node: t.Node): boolean {
  return ('importKind' in node && node.importKind === 'type') || ('exportKind' in node && node.exportKind === 'type');
}
