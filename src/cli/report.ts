import { faultsOf, isBuildError } from '../builder/faults-of.js';
import { displayPath, formatFault, formatLocation } from '../support/fault-report.js';
import type { Fault } from '../support/fault.js';
import type { SourceLocation } from '../support/source-location.js';
import { visible } from './graph/visible.js';
import { count, stderr } from './terminal.js';

export { faultsOf, isBuildError };

type Severity = 'fault' | 'warning' | 'note';

const MOST_SHOWN = 100;

/** A wrong call, as against a fault in the project. */
export class UsageError extends Error {}

/** For work whose faults the build reports by itself. */
export function orElse<T>(work: () => T, fallback: T): T {
  try {
    return work();
  } catch (error) {
    if (isBuildError(error)) return fallback;
    throw error;
  }
}

/** Gives the exit code. */
export function reportError(error: unknown): number {
  if (!(error instanceof UsageError)) return reportFaults(faultsOf(error));
  stderr.line(`error: ${visible(error.message)}\nAdd --help to see the usage.`);
  return 2;
}

/** Gives the exit code. */
export function reportFaults(faults: readonly Fault[]): number {
  printFaults(faults.slice(0, MOST_SHOWN), 'fault');
  const rest = faults.length > MOST_SHOWN ? ` "kiln lint" shows them all.` : '';
  if (faults.length > 1) stderr.line(`\n${count(faults.length, 'fault')} in all.${rest}`);
  return faults.length > 0 ? 1 : 0;
}

export function printFaults(faults: readonly Fault[], severity: Severity): void {
  if (faults.length > 0) stderr.line(faults.map((fault) => faultText(fault, severity)).join('\n\n'));
}

function faultText(fault: Fault, severity: Severity): string {
  // Indented, a later line of the message cannot pass for a fault of its own.
  const message = (severity === 'fault' ? '' : `${severity}: `) + fault.message.replace(/\r?\n/g, '\n  ');
  const text = formatFault({ ...fault, message, chain: fault.chain?.map(visible) }, process.cwd());
  const [first, ...rest] = text.split('\n').map(visible);
  const title = severity === 'note' ? first : stderr.paint(severity === 'fault' ? 'red' : 'yellow', first!);
  return [title, ...rest].join('\n');
}

export function faultData({ code, message, location, chain, hint }: Fault): object {
  const place = location?.file && {
    file: shortPath(location.file),
    line: location.line,
    column: location.column,
    end: location.end,
  };
  return { code, message, ...place, chain, hint };
}

/** From the working directory, so that terminals and editors can follow it. */
export function shortPath(file: string): string {
  return displayPath(file, process.cwd());
}

export function placeText(location: SourceLocation | undefined): string | undefined {
  return location?.file ? formatLocation(location, process.cwd()) : undefined;
}
