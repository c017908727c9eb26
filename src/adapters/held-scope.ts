import type { DisposableScope, ScopeSource } from './options.js';

const HELD_SCOPE = Symbol('kiln.heldScope');

interface Carrier {
  [HELD_SCOPE]?: HeldScope;
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | null | undefined)?.then === 'function';
}

/** The scope of a request. It starts with one hold, and is disposed of when the last hold is released. */
export class HeldScope {
  /** What follows the request's steps. It is kept here, since each new property of an Express request is slow. */
  follower: object | undefined;
  #holds = 1;
  #onDisposed: (() => void) | undefined;
  #disposed: Promise<void> | undefined;

  constructor(
    readonly scope: DisposableScope,
    /** The middleware that opened it. */
    readonly opener: object,
    /** The scope that an earlier middleware gave to the same request. It stays open as long as this one. */
    readonly outer: HeldScope | undefined,
    private readonly report: (error: unknown) => void,
  ) {
    outer?.hold();
  }

  /** Settles once the disposers have run. Ask for it while the scope is held. */
  get disposed(): Promise<void> {
    return (this.#disposed ??= new Promise((resolve) => (this.#onDisposed = resolve)));
  }

  get isOpen(): boolean {
    return this.#holds > 0;
  }

  isOpenedBy(opener: object): boolean {
    return this.opener === opener || (this.outer?.isOpenedBy(opener) ?? false);
  }

  hold(): void {
    if (this.isOpen) this.#holds++;
  }

  release(): void {
    if (!this.isOpen || --this.#holds > 0) return;
    this.#dispose().then(
      () => this.#finish(),
      (error: unknown) => {
        this.report(error);
        this.#finish();
      },
    );
  }

  /** Makes the scope current for `work`. */
  run<T>(work: () => T): T {
    const { scope, outer } = this;
    // The first release of the runtime has no `run`.
    if (!scope.run) return work();
    return outer ? outer.run(() => scope.run!(work)) : scope.run(work);
  }

  #dispose(): Promise<void> {
    try {
      return this.run(() => this.scope.dispose());
    } catch {
      // The host cannot make a scope current, which the request has already failed with.
      return this.scope.dispose();
    }
  }

  #finish(): void {
    this.#onDisposed?.();
    this.outer?.release();
  }
}

export function heldScopeOf(request: object): HeldScope | undefined {
  return (request as Carrier)[HELD_SCOPE];
}

/** Returns the function that opens a request's scope. That gives a promise only if `provide` does. */
export function scopeOpener<Request extends object>(
  container: ScopeSource,
  {
    provide,
    onError,
  }: {
    readonly provide?: (request: Request) => unknown;
    readonly onError?: (error: unknown, request: Request) => unknown;
  },
  log: (error: unknown, request: Request) => void = (error) => console.error(error),
): (request: Request) => HeldScope | Promise<HeldScope> {
  async function report(error: unknown, request: Request): Promise<void> {
    try {
      if (onError) await onError(error, request);
      else log(error, request);
    } catch (failure) {
      console.error(error, failure);
    }
  }

  function openWith(values: unknown, request: Request): HeldScope {
    const scope = container.createScope({ provide: values } as never);
    const held = new HeldScope(scope, open, heldScopeOf(request), (error) => void report(error, request));
    return ((request as Carrier)[HELD_SCOPE] = held);
  }

  function open(request: Request): HeldScope | Promise<HeldScope> {
    const values = provide?.(request);
    if (!isThenable(values)) return openWith(values, request);
    return Promise.resolve(values).then((awaited) => openWith(awaited, request));
  }

  return open;
}

/** Keeps the request's scope open, and current, until `work` has settled. For work that outlasts the handler. */
export async function keepScope<T>(request: object, work: () => T): Promise<Awaited<T>> {
  const held = heldScopeOf(request);
  if (!held) throw new TypeError('keepScope() needs a request, or a Hono context, that requestScope() has seen.');
  held.hold();
  try {
    return await held.run(work);
  } finally {
    held.release();
  }
}
