import type { ExtensionBlock } from '../model/declarations.js';
import { fail } from '../support/fault.js';
import type { SourceLocation } from '../support/source-location.js';
import { formatChain } from '../runtime/chain.js';
import { didYouMean } from '../runtime/suggest.js';
import { checkVersion } from './check-version.js';
import { namespaceOf, type BaseExtension } from './extension.js';

export interface RegisteredExtension {
  readonly extension: BaseExtension;
  readonly location: SourceLocation;
  /** In the order that they are merged. */
  readonly blocks: ExtensionBlock[];
  /** Registered only because another requires it, so the application may still register its own instance. */
  readonly implied: boolean;
}

const CORE_KEYS = ['imports', 'parameters', 'services'];

/** The extensions of a build, and the blocks of config stored for each. */
export class ExtensionRegistry {
  readonly #byAlias = new Map<string, RegisteredExtension>();

  get all(): RegisteredExtension[] {
    return [...this.#byAlias.values()];
  }

  has(alias: string): boolean {
    return this.#byAlias.has(alias);
  }

  register(extension: BaseExtension, location: SourceLocation, implied = false): void {
    check(extension, location);
    const { alias } = extension;
    const old = this.#byAlias.get(alias);
    const isSameKind = old?.extension.constructor === extension.constructor;
    if (old && implied && old.extension instanceof extension.constructor) return;
    const replaced = old?.implied && (isSameKind || extension instanceof old.extension.constructor) ? old : undefined;
    for (const other of this.all) {
      const clash =
        other.extension.alias === alias
          ? `alias "${alias}"`
          : namespaceOf(other.extension) === namespaceOf(extension) && `namespace "${namespaceOf(extension)}"`;
      if (!clash || other === replaced) continue;
      const names = `${other.extension.constructor.name || 'one'} and ${extension.constructor.name || 'another'}`;
      fail(
        'DUPLICATE_EXTENSION',
        `Two extensions, ${names}, have the ${clash}.`,
        location,
        'Register each once, or change one of them.',
      );
    }
    this.#byAlias.set(alias, { extension, location, implied, blocks: replaced?.blocks ?? [] });
    for (const required of extension.requires ?? [])
      if (typeof required !== 'string') this.register(new required(), location, true);
  }

  find(target: ExtensionBlock['target'], location: SourceLocation): RegisteredExtension {
    const found =
      'alias' in target
        ? this.#byAlias.get(target.alias)
        : this.all.find(({ extension }) => namespaceOf(extension) === target.namespace);
    if (found) return found;
    const [what, name, known] =
      'alias' in target
        ? ['key', target.alias, [...this.#byAlias.keys()]]
        : ['namespace', target.namespace, this.all.map(({ extension }) => namespaceOf(extension))];
    const listed =
      known.length > 0
        ? `The known ${what}s are: ${known.map((each) => `"${each}"`).join(', ')}.`
        : 'No extension is registered.';
    const misplaced = 'alias' in target ? ' If it is a service or a parameter, indent it with plain spaces.' : '';
    const hint =
      didYouMean(name, [...known, ...CORE_KEYS]) ??
      `List it under "extensions", or call registerExtension() before loading its config.${misplaced}`;
    return fail('UNKNOWN_EXTENSION', `No extension claims the ${what} "${name}". ${listed}`, location, hint);
  }

  /** Those that it requires, and those of its `after` that are registered. */
  before({ extension, location }: RegisteredExtension): RegisteredExtension[] {
    const required = (extension.requires ?? []).map(
      (each) =>
        (typeof each === 'string'
          ? this.#byAlias.get(each)
          : this.all.find((other) => other.extension instanceof each)) ??
        fail(
          'UNKNOWN_EXTENSION',
          `Extension "${extension.alias}" requires "${each as string}", which is not registered.`,
          location,
          'Register it too.',
        ),
    );
    return [...required, ...(extension.after ?? []).flatMap((alias) => this.#byAlias.get(alias) ?? [])];
  }

  /** In the order of registration, but each after those that have to load before it. */
  inLoadOrder(): RegisteredExtension[] {
    const ordered = new Set<RegisteredExtension>();
    const visit = (registered: RegisteredExtension, trail: readonly string[]): void => {
      const { extension, location } = registered;
      if (ordered.has(registered)) return;
      const line = [...trail, extension.alias];
      if (trail.includes(extension.alias)) {
        fail(
          'INVALID_EXTENSION',
          `Extensions require one another in a cycle: ${formatChain(line)}.`,
          location,
          'Take out one "requires" or "after".',
        );
      }
      for (const earlier of this.before(registered)) visit(earlier, line);
      ordered.add(registered);
    };
    for (const registered of this.all) visit(registered, []);
    return [...ordered];
  }
}

function check(extension: Partial<BaseExtension> | undefined, location: SourceLocation): void {
  if (typeof extension?.load !== 'function' || typeof extension.alias !== 'string' || extension.alias === '') {
    fail(
      'INVALID_EXTENSION',
      'An extension is an object with an "alias" and a load() method.',
      location,
      'For a class, pass an instance of it.',
    );
  }
  const { alias, after = [], kilnVersions } = extension;
  if (kilnVersions !== undefined) checkVersion(alias, kilnVersions, location);
  if (!Array.isArray(after) || after.some((each) => typeof each !== 'string')) {
    const hint = 'Name each extension by its alias, so that its package need not be installed.';
    fail('INVALID_EXTENSION', `The "after" of extension "${alias}" must be a list of aliases.`, location, hint);
  }
  if (CORE_KEYS.includes(extension.alias) || extension.alias.startsWith('when@')) {
    fail(
      'INVALID_EXTENSION',
      `"${extension.alias}" is one of Kiln's own keys, and cannot be an extension's alias.`,
      location,
      'Choose another.',
    );
  }
}
