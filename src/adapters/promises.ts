import { host } from './host.js';

let util: typeof import('node:util') | undefined;

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | null | undefined)?.then === 'function';
}

/** Calls `use` at once, unless `value` has to be waited for. */
export function whenReady<T, Result>(
  value: T | PromiseLike<T>,
  use: (ready: T) => Result | Promise<Result>,
): Result | Promise<Result> {
  return isThenable(value) ? Promise.resolve(value).then(use) : use(value);
}

export function canPeekAt(value: unknown): value is Promise<unknown> {
  util ??= host?.getBuiltinModule?.('node:util');
  return util?.types.isPromise(value) ?? false;
}

/** Unlike `then()`, this leaves a rejection as handled or unhandled as it was. */
export function isPending(promise: Promise<unknown>): boolean {
  return /^[^{]*\{\s*<pending>/.test(util!.inspect(promise, { depth: 0, customInspect: false, colors: false }));
}
