import { isCode } from '../support/file-kinds.js';
import type { Resolver } from './resolver.js';

/** What Node's own lexer finds in CommonJS text; `undefined` for an ES module. */
export function lex(text: string): { exports: string[]; reexports: string[] } | undefined {
  try {
    return (require('cjs-module-lexer') as typeof import('cjs-module-lexer')).parse(text);
  } catch (error) {
    return /ESM_SYNTAX$/.test((error as NodeJS.ErrnoException).code ?? '') ? undefined : { exports: [], reexports: [] };
  }
}

/** The names that Node offers to `import { name }` from a CommonJS file, whose JavaScript `textOf` gives. */
export function lexedExports(
  entry: string,
  resolver: Resolver,
  textOf: (file: string) => string | undefined,
): Set<string> {
  const names = new Set<string>();
  const files = new Set([entry]);
  for (const file of files) {
    const { exports = [], reexports = [] } = lex((isCode(file) && textOf(file)) || '') ?? {};
    for (const name of exports) names.add(name);
    for (const specifier of reexports) files.add(resolver.resolve(specifier, file, 'require')?.module ?? entry);
  }
  return names;
}
