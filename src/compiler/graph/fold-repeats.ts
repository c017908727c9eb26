import type { Fault } from '../../support/fault.js';
import { memo } from '../../support/memo.js';

const MOST_LISTED = 5;
/** What autowiring says of a parameter, after it has named the parameter and its service. */
const PROBLEM = /^(?:Cannot autowire|For) .*? of service ".*?"[:,] (.*(?:of type|is ignored).*)/s;

/** One missing alias can stop a hundred constructors. They become one fault, so that other causes stay in sight. */
export function foldRepeats(faults: readonly Fault[]): Fault[] {
  const groups = new Map<unknown, Fault[]>();
  for (const fault of faults) memo(groups, PROBLEM.exec(fault.message)?.[1] ?? fault, () => []).push(fault);
  const folded = new Map<Fault, Fault[]>();
  for (const [first, ...others] of groups.values()) {
    if (others.length < MOST_LISTED) continue;
    for (const other of others) folded.set(other, []);
    const hint = `${first!.hint}\nThe same holds for ${others.length} other parameters.`;
    const fix = first!.fix && [first!, ...others].flatMap((each) => each.fix ?? []);
    folded.set(first!, [{ ...first!, hint, fix }]);
  }
  return faults.flatMap((fault) => folded.get(fault) ?? fault);
}
