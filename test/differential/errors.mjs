/** A failure that the test itself causes. */
export class Injected extends Error {}

export function isInjected(error) {
  if (error instanceof Injected || (error?.cause && isInjected(error.cause))) return true;
  return error?.errors?.length > 0 && error.errors.every(isInjected);
}

export const isDisposed = (error) => error?.code === 'DISPOSED' || (!!error?.cause && isDisposed(error.cause));

export const brief = (error) => String(error?.message).split('\n')[0].slice(0, 160);
