import type * as t from '@babel/types';
import { isBuiltinModule } from '../support/file-kinds.js';
import { memo } from '../support/memo.js';
import type { Project } from './project.js';
import type { ExportSite } from './reflection.js';
import { buildScope, type Declaration, type Scope } from './scope.js';
import { GLOBAL_MODULE, isGlobalFunction, type Sites } from './sites.js';
import { classNodeOf, type Symbols } from './symbols.js';
import { childrenOf } from './syntax.js';
import type { Tracer } from './tracer.js';

/** Ties the classes and functions of the running program to their declarations. */
export class ValueDeclarations {
  readonly #found = new Map<unknown, Declaration>();
  readonly #blocks = new Map<string, { scope: Scope; block: t.Node }[]>();

  constructor(
    private readonly project: Project,
    private readonly symbols: Symbols,
    private readonly sites: Sites,
    private readonly tracer: Tracer,
  ) {}

  of(value: unknown): Declaration | undefined {
    const declaration = this.#found.get(value) ?? this.#find(value);
    if (declaration) this.#found.set(value, declaration);
    return declaration;
  }

  /** Takes the word of a subclass's source for what its parent is, which saves looking for it. */
  suggest(value: { readonly name: string }, declaration: Declaration | undefined): void {
    if (declaration?.name === value.name && !this.#found.has(value) && !this.sites.of(value))
      this.#found.set(value, declaration);
  }

  memberOf(declaration: Declaration | undefined, name: string): Declaration | undefined {
    return this.symbols.valueOf(this.symbols.at(declaration, [name]));
  }

  #find(value: unknown): Declaration | undefined {
    if (isGlobalFunction(value)) return this.symbols.global(value.name);
    if (!this.sites.of(value)) this.tracer.traceNow(value);
    const site = this.sites.of(value);
    const exported = site && this.#atSite(site);
    return exported ?? (typeof value === 'function' ? this.#byName(value) : undefined);
  }

  #atSite(site: ExportSite): Declaration | undefined {
    const { module, packageSpecifier } = site;
    const names = [site.name, ...site.members];
    if (module === GLOBAL_MODULE) return undefined;
    const specifier = isBuiltinModule(module) ? module : packageSpecifier;
    const published = specifier && this.symbols.moduleAt(specifier, this.sites.namedIn.get(site) ?? module);
    const inFile = (file: string): Declaration | undefined =>
      this.symbols.valueOf(this.symbols.at(this.project.sources.scopeOf(file), names));
    const declaration = published ? this.symbols.valueOf(this.symbols.at(published, names)) : undefined;
    if (declaration || isBuiltinModule(module)) return declaration;
    return inFile(this.project.resolver.typesFileOf(module)) ?? inFile(module);
  }

  /** For what is not exported, or is exported in a way that the source does not show. */
  #byName(value: { readonly name: string }): Declaration | undefined {
    this.tracer.traceNow(value);
    const origin = this.sites.origins.get(value);
    if (!origin) return undefined;
    const file = this.project.resolver.typesFileOf(origin.file);
    const candidates = this.#blocksOf(file).filter(({ scope }) => {
      const binding = scope.locals.get(value.name);
      return binding?.kind === 'declaration' && (classNodeOf(binding) !== undefined || !isClassValue(value));
    });
    const line = file === origin.file ? (origin.givenAtLine ?? 0) : 0;
    const inReach = candidates.filter(({ block }) => block.loc!.start.line <= line && line <= block.loc!.end.line);
    const chosen = candidates.length === 1 ? candidates[0] : inReach.at(-1);
    return chosen?.scope.locals.get(value.name) as Declaration | undefined;
  }

  /** The scopes of a file and of all the blocks in it, outer before inner. */
  #blocksOf(file: string): { scope: Scope; block: t.Node }[] {
    return memo(this.#blocks, file, () => {
      const [program, top] = [this.project.sources.programOf(file), this.project.sources.scopeOf(file)];
      if (!program || !top) return [];
      const blocks = [{ scope: top, block: program as t.Node }];
      const pending = [...blocks];
      for (const { scope: outer, block: node } of pending) {
        const isBlock = node.type === 'BlockStatement';
        const scope = isBlock
          ? buildScope(node.body, top.source, outer, `${node.loc!.start.line}:${node.loc!.start.column}:`)
          : outer;
        if (isBlock) blocks.push({ scope, block: node });
        for (const child of childrenOf(node)) pending.push({ scope, block: child });
      }
      return blocks;
    });
  }
}

function isClassValue(value: object): boolean {
  return Function.prototype.toString.call(value).startsWith('class');
}

/** The class that a class extends, with `class` or the way of `util.inherits`. */
export function parentClassOf(value: object): { readonly name: string } | undefined {
  const { prototype } = value as { prototype?: object };
  const above = prototype && (Object.getPrototypeOf(prototype) as object | null);
  // Comparing with `Object.prototype` would fail across realms, as under Jest.
  if (!above || Object.getPrototypeOf(above) === null) return undefined;
  const parent: unknown = above.constructor;
  return typeof parent === 'function' && parent !== value && parent.name !== 'Object' ? parent : undefined;
}
