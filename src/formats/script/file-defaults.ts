import { callSite } from '../../support/call-site.js';
import { withEntry } from '../../model/definition.js';
import { toLifetime, type LifetimeSetting } from '../../model/lifetime.js';
import { toEntries } from '../../model/plain-value.js';
import type { Defaults } from '../../model/service-spec.js';

/** `_defaults`, for a TypeScript config file. */
export class FileDefaults {
  readonly #defaults: Defaults;
  readonly #assertOpen: () => void;

  /** @internal */
  constructor(defaults: Defaults, assertOpen: () => void) {
    this.#defaults = defaults;
    this.#assertOpen = assertOpen;
  }

  #set(changes: Partial<Defaults>): this {
    this.#assertOpen();
    Object.assign(this.#defaults, changes);
    return this;
  }

  public(isPublic = true): this {
    return this.#set({ public: isPublic });
  }

  private(): this {
    return this.public(false);
  }

  autowire(autowire = true): this {
    return this.#set({ autowire });
  }

  autoconfigure(autoconfigure = true): this {
    return this.#set({ autoconfigure });
  }

  fallback(fallback = true): this {
    return this.#set({ fallback });
  }

  internal(internal = true): this {
    return this.#set({ internal });
  }

  lifetime(lifetime: LifetimeSetting): this {
    return this.#set(toLifetime(lifetime, callSite()));
  }

  tag(name: string, attributes: Readonly<Record<string, unknown>> = {}): this {
    const location = callSite();
    return this.#set({
      tags: [...this.#defaults.tags, { name, attributes: toEntries(attributes, location), location }],
    });
  }

  bind(key: string, value: unknown): this {
    return this.#set({ bindings: withEntry(this.#defaults.bindings, key, value) });
  }
}
