import type { Container, Scope } from 'kiln-di-runtime';
import { Refusal } from './refusal.js';

/** A service that asks for this belongs to one tenant, and the build fails if a singleton holds such a service. */
export class Tenant {
  constructor(readonly name: string) {}
}

/** One scope for each known tenant. No request can add another, and the container disposes of them. */
export class Tenants {
  readonly #scopes = new Map<string, Scope>();

  constructor(
    container: Container,
    readonly names: string[],
  ) {
    for (const name of names) {
      this.#scopes.set(name, container.createScope({ level: 'tenant', provide: [[Tenant, new Tenant(name)]] }));
    }
  }

  scopeOf(name: string): Scope {
    const scope = this.#scopes.get(name);
    if (!scope) throw new Refusal(404, 'There is no such tenant.');
    return scope;
  }
}
