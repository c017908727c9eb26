import { fail } from '../support/fault.js';
import { GENERATED_HEADER } from '../support/generated-file.js';
import type { SourceLocation } from '../support/source-location.js';
import { isDeclarationFile } from '../support/file-kinds.js';
import type { Project } from './project.js';
import type { Binding, Declaration, Scope } from './scope.js';
import { classNodeOf } from './symbols.js';
import { bare } from './syntax.js';

/** The concrete classes that a file declares and exports. One with several names comes once, by its own if it can. */
export function exportedClasses(project: Project, file: string): { name: string; location: SourceLocation }[] {
  const text = project.disk.text(file) ?? '';
  if (isDeclarationFile(file) || text.startsWith(GENERATED_HEADER) || !/\bclass\b/.test(text)) return [];
  const scope = project.sources.scopeOf(file);
  if (!scope) {
    const error = project.sources.syntaxErrorOf(file);
    const hint = 'Mend the file, or exclude it from the scan.';
    return error
      ? fail('IMPORT_FAILED', `Cannot read the classes of this file: ${error.message}`, error.location, hint)
      : [];
  }
  const classes = new Map<Declaration, { name: string; location: SourceLocation }>();
  for (const [name, declaration] of ownExports(scope)) {
    const node = classNodeOf(declaration);
    if (!node || (node.type === 'ClassDeclaration' && (node.abstract || node.declare))) continue;
    const known = classes.get(declaration);
    if (!known || known.name === 'default' || name === declaration.name)
      classes.set(declaration, { name, location: scope.source.at((node.id ?? node).start!) });
  }
  return [...classes.values()];
}

/** The exports that are declared in the file itself. */
export function ownExports(scope: Scope): [string, Declaration][] {
  const bindings: [string, Binding | undefined][] = [...scope.exports, ['default', scope.whole]];
  return bindings.flatMap(([name, binding]) => {
    const declaration = ownDeclaration(binding, scope);
    return declaration ? [[name, declaration]] : [];
  });
}

function ownDeclaration(start: Binding | undefined, scope: Scope): Declaration | undefined {
  const visited = new Set<Binding>();
  let binding = start;
  while (binding && binding.kind !== 'import' && !visited.has(binding)) {
    visited.add(binding);
    const variable =
      binding.kind === 'declaration' ? binding.nodes.find((node) => node.type === 'VariableDeclarator') : undefined;
    const target =
      binding.kind === 'alias' ? binding.member === undefined && binding.node : variable?.init && bare(variable.init);
    if (!target || target.type !== 'Identifier') return binding.kind === 'declaration' ? binding : undefined;
    binding = scope.locals.get(target.name);
  }
  return undefined;
}
