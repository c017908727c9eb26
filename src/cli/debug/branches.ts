import { rootsOf } from '../../compiler/graph/roots.js';
import type { Edge, Plan, PlannedService } from '../../compiler/plan.js';

/** Things that all hold, such as `%env(STORAGE)% is s3`. With none, it always holds. */
type Branch = readonly string[];

/** A service that is needed in more ways than this is not followed further for each of them. */
const MOST_BRANCHES = 32;

/** In which branches of the config each service is needed. */
export class Branches {
  /** Before its own `if` is asked. */
  readonly #reached = new Map<PlannedService, Branch[]>();

  constructor(plan: Plan) {
    const roots = rootsOf(plan).filter(({ isCase }) => !isCase);
    const due = roots.map((root): [PlannedService, Branch] => [root, []]);
    for (const [service, branch] of due) {
      const known = this.#reached.get(service) ?? [];
      if (known.length >= MOST_BRANCHES ? branch.length > 0 : known.some((each) => implies(branch, each))) continue;
      this.#reached.set(service, [...known.filter((each) => !implies(each, branch)), branch]);
      for (const edge of service.edges) {
        if (edge.isOptional && edge.to.isCase) continue;
        due.push([edge.to, [...new Set([...withOwn(service, branch), ...choiceOf(service, edge)])]]);
      }
    }
  }

  /** The branches that build the service. */
  of(service: PlannedService): Branch[] {
    return this.asking(service).map((branch) => withOwn(service, branch));
  }

  /** The branches that read the service's `if`. */
  asking(service: PlannedService): Branch[] {
    return this.#reached.get(service) ?? [];
  }
}

/** One line for each branch, or `undefined` if they come to "always". */
export function branchTexts(branches: readonly Branch[]): string[] | undefined {
  if (branches.length === 0 || branches.some((branch) => branch.length === 0)) return undefined;
  const needed = branches.filter(
    (branch) => !branches.some((other) => implies(branch, other) && other.length < branch.length),
  );
  return [...new Set(needed.map((branch) => branch.join(' and ')))];
}

function implies(narrow: Branch, wide: Branch): boolean {
  return wide.every((fact) => narrow.includes(fact));
}

function withOwn({ conditions = [] }: PlannedService, branch: Branch): Branch {
  return [...new Set([...branch, ...conditions.map(({ source }) => source)])];
}

/** What a decorating service's bypass leads to is needed either way, or has the condition itself. */
function choiceOf({ switch: choice, spec }: PlannedService, edge: Edge): string[] {
  if (!choice || spec.isBypass) return [];
  return [`${choice.by.source} is ${edge.case ?? `none of ${[...choice.cases.keys()].join(', ')}`}`];
}
