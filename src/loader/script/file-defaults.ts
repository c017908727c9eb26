import { callSite } from '../../definition/call-site.js';
import { withEntry } from '../../definition/definition.js';
import { toEntries } from '../../definition/plain-value.js';
import type { Defaults } from '../../definition/service-spec.js';

/** `_defaults`, for a TypeScript config file. */
export class FileDefaults {
  readonly #defaults: Defaults;

  /** @internal */
  constructor(defaults: Defaults) {
    this.#defaults = defaults;
  }

  public(isPublic = true): this {
    this.#defaults.public = isPublic;
    return this;
  }

  private(): this {
    return this.public(false);
  }

  autowire(autowire = true): this {
    this.#defaults.autowire = autowire;
    return this;
  }

  autoconfigure(autoconfigure = true): this {
    this.#defaults.autoconfigure = autoconfigure;
    return this;
  }

  tag(name: string, attributes: Readonly<Record<string, unknown>> = {}): this {
    const location = callSite();
    this.#defaults.tags = [...this.#defaults.tags, { name, attributes: toEntries(attributes, location), location }];
    return this;
  }

  bind(key: string, value: unknown): this {
    this.#defaults.bindings = withEntry(this.#defaults.bindings, key, value);
    return this;
  }
}
