import { memo } from '../support/memo.js';
import { Code, type CodeKind, type ExportSite } from './code.js';
import { codeBehind } from './stand-in.js';

/** Gives each declaration one `Code`, whether it came as a value, from an import or from its source. */
export class Codes {
  readonly #byValue = new Map<unknown, Code>();
  readonly #byDeclaration = new Map<string, Code>();
  /** A value's own `Code`, where the same declaration turned out to have been read before. */
  readonly #replaced = new Map<Code, Code>();
  readonly #namesRead = new Set<string>();
  /** Traces a value to its source, which is slow. Whoever reads source sets it. */
  declarationOf: (code: Code) => string | undefined = () => undefined;

  /** Whether a value could be something that is so far known only from its source. */
  get hasRead(): boolean {
    return this.#namesRead.size > 0;
  }

  /** Of what a program gave: a value, its stand-in, or its `Code`. */
  of(value: unknown): Code {
    const known = value instanceof Code ? value : (this.#byValue.get(value) ?? codeBehind(value));
    if (known) return this.#replaced.get(known) ?? known;
    const code = memo(this.#byValue, value, () => liveCode(value));
    // A decorator may have renamed it, so `unify` has to see it all the same before ids are compared.
    return code.kind !== 'object' && this.#namesRead.has(code.name) ? this.unify(code) : code;
  }

  /** The `Code` that was read from the declaration of a value, if there is one. */
  unify(code: Code): Code {
    const declaration = code.live && this.hasRead ? this.declarationOf(code) : undefined;
    const read = declaration === undefined ? undefined : this.#byDeclaration.get(declaration);
    if (!read || read.live) return this.of(code);
    read.live = code.live;
    read.origin = code.origin;
    this.#replaced.set(code, read);
    return code.site ? read.exportedAt(code.site) : read;
  }

  ofExport(value: unknown, site: ExportSite): Code {
    const own = typeof value === 'object' || typeof value === 'function' ? this.of(value) : undefined;
    const isMethod = site.members.length > 0 && own?.kind !== 'class';
    // What a constant is, and what a method gives, depends on what it was reached through.
    const isShared = own && own.kind !== 'object' && !(isMethod && own.site && spell(own.site) !== spell(site));
    if (value !== null) own?.exportedAt(site);
    return isShared ? own : memo(this.#byDeclaration, spell(site), () => liveCode(value).exportedAt(site));
  }

  /** `running` is its value, if its module has run. */
  ofDeclaration(declaration: string, site: ExportSite, running: Code | Pick<Code, 'name' | 'kind'>): Code {
    const code = memo(this.#byDeclaration, declaration, () =>
      running instanceof Code ? running : new Code(running.name, running.kind),
    );
    if (!code.live) this.#namesRead.add(code.name);
    return code.exportedAt(site);
  }

  /** For a declaration whose module has now been imported. */
  giveValue(code: Code, value: unknown): void {
    code.live = { value };
    if (typeof value === 'function') memo(this.#byValue, value, () => code);
  }
}

function spell({ module, name, members }: ExportSite): string {
  return [module, name, ...members].join('\0');
}

function liveCode(value: unknown): Code {
  const name: unknown = typeof value === 'function' ? value.name : '';
  return Object.assign(new Code(typeof name === 'string' ? name : '', kindOf(value)), { live: { value } });
}

function kindOf(value: unknown): CodeKind {
  if (typeof value !== 'function') return 'object';
  // Only a class has a `prototype` that cannot be replaced.
  if (Object.getOwnPropertyDescriptor(value, 'prototype')?.writable === false) return 'class';
  try {
    new new Proxy(value as new () => object, { construct: () => value })();
    return 'function';
  } catch {
    return 'arrow';
  }
}
