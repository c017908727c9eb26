import type { DisposableScope } from './options.js';

/** Shared, so that the `keepScope` of kiln-di finds a scope that kiln-di-runtime opened. */
const HELD_SCOPE = Symbol.for('kiln.heldScope');

interface Carrier {
  [HELD_SCOPE]?: HeldScope;
}

interface Opener {
  report(error: unknown, request: object): Promise<void>;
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
    private readonly opener: Opener,
    private readonly request: object,
    /** The scope that an earlier middleware gave to the same request. It stays open as long as this one. */
    readonly outer: HeldScope | undefined,
  ) {
    outer?.hold();
    (request as Carrier)[HELD_SCOPE] = this;
  }

  /** Settles once the disposers have run. Ask for it while the scope is held. */
  get disposed(): Promise<void> {
    return (this.#disposed ??= new Promise((resolve) => (this.#onDisposed = resolve)));
  }

  get isOpen(): boolean {
    return this.#holds > 0;
  }

  /** Whether anything holds the scope beside the middleware that opened it. */
  get isShared(): boolean {
    return this.#holds > 1;
  }

  /** Whether a service has to be told of success. A scope that is over has failed already. */
  get needsOutcome(): boolean {
    return this.scope.hasOutcome === true && this.isOpen;
  }

  async succeed(): Promise<void> {
    await this.run(() => this.scope.succeed?.());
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
        void this.opener.report(error, this.request);
        this.#finish();
      },
    );
  }

  /** Makes the scope current for `work`. */
  run<T>(work: () => T): T {
    const { scope, outer } = this;
    // A format 1 runtime has no `run`.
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
