import { recogniseAcrossCopies } from '../support/across-copies.js';
import type { SourceLocation } from '../support/source-location.js';

/** Where a class, function, constant or type can be imported from. */
export interface ExportSite {
  /** The real, absolute path of a module; a host's own, such as `node:events`; or `globalThis`, for `Map` and the like. */
  readonly module: string;
  /** The package specifier that leads to the module, if one does: `pg`, `@acme/mailer/smtp`. */
  readonly packageSpecifier?: string;
  /** `default` for the default export. */
  readonly name: string;
  /** The properties to follow from the export: `Head` in `Method.Head`. */
  readonly members: readonly string[];
  /** The file that named it, whose format picks the build of a dual package. By default, one in the project's root. */
  readonly from?: string;
}

/** What follows the `#` in a reference to the site: `Method.Head`. */
export function exportPathOf({ name, members }: ExportSite): string {
  return [name, ...members].join('.');
}

export const GLOBAL_MODULE = 'globalThis';

/**
 * One declaration, however it was imported, as dumps and messages spell it: `./src/mail.ts#Mailer` from the project's
 * root, or `acme-db#Pool` for an installed package.
 */
export type TypeKey = string;

/** A type as TypeScript text, in pieces. A generated file writes each site as its own import of it. */
export type TypeText = readonly (string | ExportSite)[];

/** A `function` may be called with or without `new`, and an `arrow` only without. */
export type CodeKind = 'class' | 'function' | 'arrow' | 'object';

/** One class, function or constant. A build has one for each declaration, so they compare by identity. */
export class Code {
  /** Its best export, once it has been named or traced. */
  site: ExportSite | undefined;
  /** The file that defines a traced function, and the line of that file that handed it over, if it was that file. */
  origin: { readonly file: string; readonly givenAtLine?: number } | undefined;
  /** Set once its module has run. */
  live: { readonly value: unknown } | undefined;

  /** `name` is the one that it has when it runs. */
  constructor(
    readonly name: string,
    readonly kind: CodeKind,
  ) {}

  /** Of several exports the same one wins, whichever was seen first. */
  exportedAt(site: ExportSite): this {
    if (!this.site || (site !== this.site && rankOf(site) < rankOf(this.site))) this.site = site;
    return this;
  }

  /** Empty for an anonymous default export, to which each compiler gives a name of its own. */
  get declaredName(): string {
    return /^(?:\w*_)?default(?:_\d+)?$/.test(this.name) ? '' : this.name;
  }

  /** As `typeof` says it. */
  get valueType(): string {
    return this.live
      ? this.live.value === null
        ? 'null'
        : typeof this.live.value
      : this.kind === 'object'
        ? this.kind
        : 'function';
  }

  toString(): string {
    return this.name || '(anonymous class)';
  }
}

recogniseAcrossCopies(Code, 'Code');

/** A place where the config uses code. `site` is the export that it names there, if it names one. */
export interface CodeUse {
  readonly code: Code;
  readonly site?: ExportSite;
  readonly location: SourceLocation;
  /** What it is for, where its location does not show that: `a validator of the option "mailer.port"`. */
  readonly role?: string;
  /** The way out if no module exports it. */
  readonly hint?: string;
}

function rankOf({ members, packageSpecifier, module, name }: ExportSite): string {
  const isPath = packageSpecifier === undefined;
  return [members.length, Number(isPath), packageSpecifier ?? module, name, ...members].join('\0');
}

/** Node's modules that are themselves a class. */
const CLASS_OF_MODULE = new Map([
  ['events', 'EventEmitter'],
  ['stream', 'Stream'],
]);

/** An export of a package, spelt one way. */
export function importedName(specifier: string, name: string): string {
  const module = specifier.replace(/^node:/, '');
  return `${module}#${name === 'default' ? (CLASS_OF_MODULE.get(module) ?? name) : name}`;
}
