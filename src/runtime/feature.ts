import type { Hooks } from './hooks.js';

/** A part of the runtime that only some dumps need. */
export interface Feature {
  readonly name: string;
  /** @internal */
  readonly hooks: Partial<Hooks>;
}
