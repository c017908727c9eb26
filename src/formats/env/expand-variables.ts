import { formatChain } from '../../runtime/chain.js';
import { fail, type Fault } from '../../support/fault.js';
import { LIMITS } from '../../support/limits.js';
import type { Assignment } from './parse-env-file.js';

/** Text, or a `${name}` with what follows its `:-`. */
type Part = string | { readonly name: string; readonly fallback?: readonly Part[] };

const TOKEN = /\\\$|\$\{(?:([\w.]+)(\}|:-))?|\}|[^\\$}]+|[^]/g;

/**
 * The value of each variable that the files set and `real` does not, with `${NAME}` and `${NAME:-default}` replaced.
 * A name stands for its final value, except in its own assignment, where it stands for the value from before.
 * No message names what a value refers to, since a password may hold `${` by chance.
 */
export function expandVariables(
  assignments: readonly Assignment[],
  real: ReadonlyMap<string, string>,
  warn: (warning: Fault) => void,
): Map<string, string> {
  const last = new Map<string, Assignment>();
  const previous = new Map<Assignment, Assignment | undefined>();
  for (const assignment of assignments) {
    previous.set(assignment, last.get(assignment.name));
    last.set(assignment.name, assignment);
  }
  const values = new Map<Assignment, string>();
  const trail: Assignment[] = [];

  function valueOf(assignment: Assignment): string {
    if (assignment.isLiteral) return assignment.value;
    if (!values.has(assignment)) {
      checkTrail(trail, assignment);
      trail.push(assignment);
      values.set(assignment, join(partsOf(assignment), assignment));
      trail.pop();
    }
    return values.get(assignment)!;
  }

  function lookUp(name: string, user: Assignment): string | undefined {
    const assignment = name === user.name ? previous.get(user) : last.get(name);
    return real.get(name) ?? (assignment && valueOf(assignment));
  }

  function replace({ name, fallback }: Exclude<Part, string>, user: Assignment): string {
    const value = lookUp(name, user);
    if (fallback) return value || join(fallback, user);
    if (value !== undefined) return value;
    const message = `${user.place}: "${user.name}" refers to a variable that is not set, which was taken as empty.`;
    warn({ code: 'ENV_MISSING', message, hint: 'Set it, or give a default: ${NAME:-default}.' });
    return '';
  }

  function join(parts: readonly Part[], user: Assignment): string {
    let text = '';
    for (const part of parts) {
      text += typeof part === 'string' ? part : replace(part, user);
      if (text.length - user.value.length <= LIMITS.parameterExpansion) continue;
      const most = LIMITS.parameterExpansion.toLocaleString('en');
      fail('LIMIT_EXCEEDED', `${user.place}: "${user.name}" grows by more than ${most} characters.`);
    }
    return text;
  }

  return new Map([...last].filter(([name]) => !real.has(name)).map(([name, winner]) => [name, valueOf(winner)]));
}

function checkTrail(trail: readonly Assignment[], next: Assignment): void {
  if (trail.includes(next)) {
    const cycle = formatChain([...trail.slice(trail.indexOf(next)), next].map(({ name }) => name));
    const message = `${next.place}: Variables refer to one another in a cycle: ${cycle}.`;
    fail('INVALID_ENV', message, undefined, 'Give one of them a value of its own.');
  }
  if (trail.length >= LIMITS.nesting) tooDeep(next);
}

function tooDeep({ place }: Assignment): never {
  return fail('LIMIT_EXCEEDED', `${place}: Variables refer to one another more than ${LIMITS.nesting} levels deep.`);
}

function partsOf(assignment: Assignment): Part[] {
  /** The value's parts, then those of each default that is open. */
  const open: Part[][] = [[]];
  for (const [token, name, end] of assignment.value.matchAll(TOKEN)) {
    const parts = open.at(-1)!;
    if (token === '${') refuseReference(assignment);
    else if (token === '}' && open.length > 1) open.pop();
    else if (name === undefined) parts.push(token === '\\$' ? '$' : token);
    else if (end === '}') parts.push({ name });
    else {
      const fallback: Part[] = [];
      parts.push({ name, fallback });
      if (open.push(fallback) > LIMITS.nesting) tooDeep(assignment);
    }
  }
  return open.length === 1 ? open[0]! : refuseReference(assignment);
}

function refuseReference({ name, place }: Assignment): never {
  const message = `${place}: "${name}" has a "\${" that is neither \${NAME} nor \${NAME:-default}.`;
  return fail('INVALID_SYNTAX', message, undefined, 'To keep it as text, write "\\${", or use single quotes.');
}
