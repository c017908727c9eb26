/** A value that is on its way. It comes in a list, since the value itself may be a promise. */
export class Pending {
  constructor(readonly result: Promise<readonly [unknown]>) {}
}

/** Goes on with a value, at once or when it has come. */
export function andThen(value: unknown, next: (value: unknown) => unknown): unknown {
  if (!isPending(value)) return next(value);
  return new Pending(value.result.then(([each]) => settled(next(each))));
}

export async function settled(value: unknown): Promise<readonly [unknown]> {
  return isPending(value) ? value.result : [value];
}

/** Looks no further into a function, which may be a stand-in. */
export function isPending(value: unknown): value is Pending {
  return typeof value === 'object' && value instanceof Pending;
}
