import { HeldScope, heldScopeOf } from './held-scope.js';
import type { ScopeSource } from './options.js';
import { whenReady } from './promises.js';

type Ask<Request> = (request: Request) => unknown;
type Tell<Request> = (error: unknown, request: Request) => unknown;

interface Callbacks<Request> {
  readonly parent?: Ask<Request>;
  readonly provide?: Ask<Request>;
  readonly onError?: Tell<Request>;
}

/** Opens the scopes of one `requestScope()`. */
export class ScopeOpener<Request extends object> {
  readonly #container: ScopeSource;
  readonly #parent: Ask<Request> | undefined;
  readonly #provide: Ask<Request> | undefined;
  readonly #onError: Tell<Request>;

  constructor(
    container: ScopeSource,
    { parent, provide, onError }: Callbacks<Request>,
    log: Tell<Request> = (error) => console.error(error),
  ) {
    this.#container = container;
    this.#parent = parent;
    this.#provide = provide;
    this.#onError = onError ?? log;
  }

  /** Gives a promise only if `parent` or `provide` does, and nothing for a request that has been here before. */
  open(request: Request): HeldScope | Promise<HeldScope> | undefined {
    const outer = heldScopeOf(request);
    if (outer?.isOpenedBy(this)) return undefined;
    const parent = this.#parent;
    return whenReady(parent?.(request), (source) => this.#openIn(source ?? this.#container, request, outer));
  }

  async report(error: unknown, request: Request): Promise<void> {
    const onError = this.#onError;
    try {
      await onError(error, request);
    } catch (failure) {
      console.error(error, failure);
    }
  }

  #openIn(
    source: Partial<ScopeSource>,
    request: Request,
    outer: HeldScope | undefined,
  ): HeldScope | Promise<HeldScope> {
    if (typeof source.createScope !== 'function') {
      throw new TypeError('Option "parent" of requestScope() must give a scope, or nothing.');
    }
    const provide = this.#provide;
    return whenReady(
      provide?.(request),
      (values) => new HeldScope(source.createScope!({ provide: values } as never), this, request, outer),
    );
  }
}
