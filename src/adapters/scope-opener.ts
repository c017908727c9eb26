import { HeldScope, heldScopeOf, isThenable } from './held-scope.js';
import type { ScopeSource } from './options.js';

type Ask<Request> = (request: Request) => unknown;
type Tell<Request> = (error: unknown, request: Request) => unknown;

/** Opens the scopes of one `requestScope()`. */
export class ScopeOpener<Request extends object> {
  readonly #container: ScopeSource;
  readonly #provide: Ask<Request> | undefined;
  readonly #onError: Tell<Request>;

  constructor(
    container: ScopeSource,
    { provide, onError }: { readonly provide?: Ask<Request>; readonly onError?: Tell<Request> },
    log: Tell<Request> = (error) => console.error(error),
  ) {
    this.#container = container;
    this.#provide = provide;
    this.#onError = onError ?? log;
  }

  /** Gives a promise only if `provide` does, and nothing for a request that has been here before. */
  open(request: Request): HeldScope | Promise<HeldScope> | undefined {
    const outer = heldScopeOf(request);
    if (outer?.isOpenedBy(this)) return undefined;
    const provide = this.#provide;
    const values = provide?.(request);
    if (!isThenable(values)) return this.#openWith(values, request, outer);
    return Promise.resolve(values).then((awaited) => this.#openWith(awaited, request, outer));
  }

  async report(error: unknown, request: Request): Promise<void> {
    const onError = this.#onError;
    try {
      await onError(error, request);
    } catch (failure) {
      console.error(error, failure);
    }
  }

  #openWith(values: unknown, request: Request, outer: HeldScope | undefined): HeldScope {
    const scope = this.#container.createScope({ provide: values } as never);
    return new HeldScope(scope, this, request, outer);
  }
}
