import type { ServiceId } from '../runtime/service-id.js';
import { toDeprecation, type AliasSpec, type Deprecation } from './service-spec.js';
import { publicValue } from './stand-in.js';

/** Another id for a service, with a visibility of its own. */
export class Alias {
  readonly #spec: AliasSpec;
  readonly #assertOpen: () => void;

  /** @internal */
  constructor(spec: AliasSpec, assertOpen: () => void = () => undefined) {
    this.#spec = spec;
    this.#assertOpen = assertOpen;
  }

  get target(): ServiceId {
    return publicValue(this.#spec.target.id);
  }

  public(isPublic = true): this {
    this.#assertOpen();
    this.#spec.public = isPublic;
    return this;
  }

  private(): this {
    return this.public(false);
  }

  deprecated(deprecation: string | Deprecation = {}): this {
    this.#assertOpen();
    this.#spec.deprecated = toDeprecation(deprecation);
    return this;
  }

  isPublic(): boolean {
    return this.#spec.public === true;
  }
}
