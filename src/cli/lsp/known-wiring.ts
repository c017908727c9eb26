import { withDashes } from '../../options/option-keys.js';
import { memo } from '../../support/memo.js';
import type { ExtensionEntry, OptionEntry, ServiceEntry, Wiring } from './build/messages.js';
import type { Moment } from './edit-log.js';
import type { OptionPath } from './text/spot.js';

export const NO_WIRING: Wiring = {
  isWhole: false,
  services: [],
  injections: [],
  parameters: [],
  processors: [],
  lifetimes: [],
  extensions: [],
  configFiles: [],
};

/** What a build found, ready to be looked up. */
export class KnownWiring {
  /** Differs when the options do. */
  readonly extensionsKey: string;
  readonly #byName = new Map<string, ServiceEntry[]>();

  constructor(
    readonly all: Wiring,
    readonly since: Moment,
  ) {
    this.extensionsKey = JSON.stringify(all.extensions);
    for (const each of all.services) memo(this.#byName, each.name, () => []).push(each);
  }

  /** Plain ids, and classes by their bare names. */
  named(name: string): readonly ServiceEntry[] {
    return this.#byName.get(name) ?? [];
  }

  /** The service at the end of any aliases. */
  follow(entry: ServiceEntry): ServiceEntry {
    const passed = new Set([entry]);
    let at = entry;
    for (let next; (next = this.all.services[at.aliasOf ?? -1]) && !passed.has(next); at = next) passed.add(next);
    return at;
  }

  extensionAt([name]: OptionPath): ExtensionEntry | undefined {
    return this.all.extensions.find(({ alias, namespace }) => alias === name || namespace === name);
  }

  readonly optionAt = (path: OptionPath): OptionEntry | undefined => this.trailTo(path)?.at(-1)?.option;

  /** The options from an extension's root down to one, each with its declared name if it has one. */
  trailTo(path: OptionPath): { name?: string; option: OptionEntry }[] | undefined {
    const extension = this.extensionAt(path);
    const trail = extension && [{ name: undefined as string | undefined, option: extension.options }];
    for (const key of trail ? path.slice(1) : []) {
      const { option } = trail!.at(-1)!;
      const isSpelt = (name: string | undefined): boolean =>
        name !== undefined && [name, withDashes(name)].includes(key as string);
      const whole = option.members?.find(([name]) => isSpelt(name));
      // A singular key gives one item.
      const [name, member] = whole ?? option.members?.find(([, { singular }]) => isSpelt(singular)) ?? [];
      const next = whole ? member : (member ?? option).item;
      // XML repeats an element where YAML has a list.
      const ofItem =
        option.type === 'list' && typeof key === 'string' && next?.members?.find(([each]) => isSpelt(each));
      if (ofItem) trail!.push({ name: ofItem[0], option: ofItem[1] });
      else if (next) trail!.push({ name, option: next });
      else if (typeof key === 'string') return undefined;
    }
    return trail;
  }
}
