import type { ScopedLocator, ServiceLocator } from 'kiln-di/runtime';

interface Handler {
  handle(message: never): unknown;
}

/** A class of message, and the key of a service that takes it. */
export interface Route {
  readonly type: { readonly prototype: object };
  readonly key: string;
}

/** Which services take each class of message. The build has worked that out. */
export class Routes {
  readonly #keys = new Map<object, readonly string[]>();

  constructor(private readonly routes: readonly Route[]) {}

  /** Those for its class or for a class that it extends, in the order of their definitions. */
  all(message: object): readonly string[] {
    const prototype = Object.getPrototypeOf(message) as object;
    let keys = this.#keys.get(prototype);
    if (!keys) {
      const matching = this.routes.filter(({ type }) => Object.prototype.isPrototypeOf.call(type.prototype, message));
      this.#keys.set(prototype, (keys = [...new Set(matching.map(({ key }) => key))]));
    }
    return keys;
  }

  /** The one for its very class. */
  exact(message: object): string | undefined {
    const prototype: unknown = Object.getPrototypeOf(message);
    return this.routes.find(({ type }) => type.prototype === prototype)?.key;
  }
}

/** Imports and builds a handler when its message comes, in the scope of the sender or in a new one. */
export class Dispatcher {
  constructor(
    private readonly here: ServiceLocator<Handler>,
    private readonly apart: ScopedLocator<Handler>,
  ) {}

  /** False for a service that is off. */
  has(key: string): boolean {
    return this.here.has(key) || this.apart.has(key);
  }

  async dispatch(key: string, message: object): Promise<unknown> {
    const handle = (handler: Handler): unknown => handler.handle(message as never);
    return this.apart.has(key) ? this.apart.run(key, handle) : handle(await this.here.getAsync(key));
  }
}
