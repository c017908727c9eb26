import type { ResolvedModule } from 'typescript/proto';
import type { CompilerOptions } from 'typescript/sync';
import { memo } from '../support/memo.js';
import { readingOptions } from './compiler-options.js';
import { resolverFor } from './compiler.js';
import type { Tsconfig } from './tsconfig.js';
import { ts } from './typescript.js';

const optionsOf = new WeakMap<Tsconfig, CompilerOptions>();

/** What tsc resolves an import to. A config file is not bound by one format's rules, so both are tried. */
export function resolveModule(
  specifier: string,
  folder: string,
  verb: 'import' | 'require',
  config: Tsconfig,
): ResolvedModule | undefined {
  const { CommonJS, ESNext } = ts.ModuleKind;
  const resolver = resolverFor(memo(optionsOf, config, () => readingOptions(config)));
  const [first, second] = verb === 'import' ? ([ESNext, CommonJS] as const) : ([CommonJS, ESNext] as const);
  return (
    resolver.resolveModuleName(specifier, folder, first).resolvedModule ??
    resolver.resolveModuleName(specifier, folder, second).resolvedModule
  );
}
