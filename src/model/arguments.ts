import { recogniseAcrossCopies } from '../support/across-copies.js';
import { fail } from '../support/fault.js';
import { toValue } from './plain-value.js';
import type { Argument } from './service-spec.js';
import type { SourceLocation } from '../support/source-location.js';

/** Arguments by `$name`, for `args()`, `call()` and `wither()`. */
export class NamedArguments {
  /** Keeps other objects from passing for one. */
  declare protected readonly named: true;
  /** @internal */
  readonly values: Readonly<Record<string, unknown>>;

  /** @internal */
  constructor(values: Readonly<Record<string, unknown>>) {
    this.values = values;
  }
}

recogniseAcrossCopies(NamedArguments, 'NamedArguments');

export function toArguments(inputs: readonly unknown[], location: SourceLocation): Argument[] {
  return inputs.flatMap((input) =>
    input instanceof NamedArguments
      ? Object.entries(input.values).map(([key, value]) =>
          keyedArgument(/^\d+$/.test(key) ? Number(key) : key, value, location),
        )
      : [{ value: toValue(input, location) }],
  );
}

export function keyedArgument(key: number | string, input: unknown, location: SourceLocation): Argument {
  if (typeof key === 'number' ? !Number.isInteger(key) || key < 0 : !/[$#/]/.test(key)) {
    fail(
      'INVALID_ARGUMENT',
      `"${key}" does not name an argument.`,
      location,
      'Give a position from 0, or a name such as "$port".',
    );
  }
  return { key, value: toValue(input, location) };
}

/** The arguments that have a position, with later ones replacing earlier ones. Gaps are holes. */
export function byPosition(args: readonly Argument[]): (Argument | undefined)[] {
  const placed: (Argument | undefined)[] = [];
  for (const argument of args) {
    if (argument.key === undefined) placed.push(argument);
    else if (typeof argument.key === 'number') placed[argument.key] = argument;
  }
  return placed;
}
