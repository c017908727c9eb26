import { formatFault, formatFaults } from '../support/fault-report.js';
import type { Fault } from '../support/fault.js';

/** A fault's message, chain and hint, for a bundler that prints the place and the frame by itself. */
export function withoutPlace(fault: Fault): string {
  return formatFault({ ...fault, location: undefined }, '');
}

/** The line of source with a mark below it, or nothing if the fault has no place. */
export function frameOf({ code, location }: Fault): string {
  return formatFault({ code, location, message: '' }, '').split('\n').slice(1).join('\n');
}

export interface RollupFault {
  readonly message: string;
  readonly code: string;
  readonly id?: string;
  readonly loc?: { file: string; line: number; column: number };
  readonly frame?: string;
}

/** Rollup and Vite take one error, so the first fault gives the place, and the others follow in its message. */
export function rollupErrorOf(faults: readonly Fault[], projectDir: string): Error & RollupFault {
  const [first, ...others] = faults as [Fault, ...Fault[]];
  const rest =
    others.length > 0 ? `\n\nAlso:\n\n${formatFaults(others, projectDir).replace(/\n\n\d+ faults in all\.$/, '')}` : '';
  const { code, location } = first;
  const error = Object.assign(new Error(withoutPlace(first) + rest), { code });
  // The stack would be the plugin's, and tell nothing of the fault.
  error.stack = '';
  if (!location?.file) return error;
  const { file, line, column } = location;
  return Object.assign(error, { id: file, loc: { file, line, column: column - 1 }, frame: frameOf(first) });
}
