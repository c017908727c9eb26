import type { Position, Range } from 'vscode-languageserver';
import type { Injection } from './build/messages.js';
import { contains } from './edit-log.js';
import type { Workspace } from './workspace.js';

/** What the parameter at a position gets, in each service that has it. */
export function injectionsAt(
  { wiring, documents }: Workspace,
  file: string,
  position: Position,
): { range: Range; injections: Injection[] } | undefined {
  const here = wiring.all.injections.flatMap((injection) => {
    const range =
      injection.parameter.file === file ? documents.locate(injection.parameter, wiring.since)?.range : undefined;
    return range && contains(range, position) ? { range, injection } : [];
  });
  // A member of a pattern comes before the pattern.
  const range = here[0]?.range;
  const same = here.filter((each) => JSON.stringify(each.range) === JSON.stringify(range));
  return range && { range, injections: same.map(({ injection }) => injection) };
}
