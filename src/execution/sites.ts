import { isObjectLike } from './module-exports.js';
import type { ExportSite } from '../model/code-identity.js';

/** What is known of where values come from. */
export class Sites {
  readonly #sites = new Map<unknown, ExportSite>();
  /** The file from which each site's package specifier was resolved. */
  readonly namedIn = new WeakMap<ExportSite, string>();
  /** The file that defines each traced function, and the line of that file that handed it over, if it was that file. */
  readonly origins = new Map<unknown, { readonly file: string; readonly givenAtLine?: number }>();

  /** Those that the compiler has not yet been told of. */
  readonly #unannounced = new Set<ExportSite>();

  /** The modules of all that were named or found. */
  readonly modules = new Set<string>();

  of(value: unknown): ExportSite | undefined {
    return this.#sites.get(value);
  }

  /** Notes a site that may be asked about, so that the compiler can take in many files at once. */
  expect(site: ExportSite, namedIn: string): void {
    this.namedIn.set(site, namedIn);
    this.#unannounced.add(site);
    this.modules.add(site.module);
  }

  takeUnannounced(): ExportSite[] {
    const sites = [...this.#unannounced];
    this.#unannounced.clear();
    return sites;
  }

  /** Of several sites for one value the same one wins, whichever import finished first. */
  add(value: unknown, site: ExportSite, namedIn: string): void {
    this.expect(site, namedIn);
    if (!isObjectLike(value)) return;
    const known = this.#sites.get(value);
    if (!known || rankOf(site) < rankOf(known)) this.#sites.set(value, site);
  }
}

function rankOf({ members, packageSpecifier, module, name }: ExportSite): string {
  return [members.length, packageSpecifier === undefined ? 1 : 0, packageSpecifier ?? module, name, ...members].join(
    '\0',
  );
}

/** Whether a function is one of the platform's globals, such as `Map` or `URL`. */
export function isGlobalFunction(value: unknown): value is { name: string } {
  return typeof value === 'function' && globalNamed(value.name) === value;
}

function globalNamed(name: string): unknown {
  return Object.hasOwn(globalThis, name) ? (globalThis as Record<string, unknown>)[name] : undefined;
}
