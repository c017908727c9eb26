import type { Condition } from './blueprint.js';
import { buildForCaller } from './build-context.js';
import type { Service } from './catalog.js';
import { ServiceError } from './errors.js';
import { quote } from './service-id.js';
import type { Conditions, ContainerState } from './state.js';
import { reachFromRoots } from './usage.js';

/** Reads each `if` and `switch` when it first matters, and once. No error from here holds a variable's value. */
export class ContainerConditions implements Conditions {
  readonly #container: ContainerState;
  /** For each service, the first of its conditions that is false, or null. */
  readonly #unmet = new Map<Service, Condition | null>();
  readonly #chosen = new Map<Service, number>();
  #needed: ReadonlySet<number> | undefined;

  constructor(container: ContainerState) {
    this.#container = container;
  }

  isOn(service: Service): boolean {
    const { mayBeOff, isCase } = service.entry;
    if (!mayBeOff) return true;
    if (this.#unmetOf(service)) return false;
    // A condition that cannot be read matters only to a case that nothing else has turned on.
    return !isCase || this.needed([]).has(service.index) || this.needed().has(service.index);
  }

  assertOn(service: Service): void {
    if (this.isOn(service)) return;
    const unmet = this.#unmetOf(service);
    const reason = unmet ? `${unmet[1]} is false` : 'no switch chose it';
    throw new ServiceError('SERVICE_OFF', `Service ${quote(service.name)} is off, since ${reason}.`, [], {
      hint: unmet ? 'Ask has() first.' : 'Get the switch, which gives the service that it chose.',
    });
  }

  chosenBy(service: Service): number {
    let chosen = this.#chosen.get(service);
    if (chosen === undefined) this.#chosen.set(service, (chosen = this.#choose(service)));
    return chosen;
  }

  dependenciesOf(service: Service, indexes: readonly number[]): readonly number[] {
    const given = this.#given(service, indexes, (optional) => this.isOn(optional));
    if (!service.entry.waitsBehind) return given;
    const needed = this.needed([]);
    return needed.has(service.index) ? given.filter((index) => needed.has(index)) : given;
  }

  needed(failures?: unknown[]): ReadonlySet<number> {
    if (this.#needed) return this.#needed;
    const found: unknown[] = [];
    const attempt = <T>(decide: () => T, undecided: T): T => {
      try {
        return decide();
      } catch (error) {
        found.push(error);
        return undecided;
      }
    };
    // To be public, to start, or to be in a list does not turn a case on.
    const isNoCase = (service: Service): boolean => !service.entry.isCase;
    const needed = reachFromRoots(this.#container, (indexes, from) => {
      const wanted = from
        ? attempt(() => this.#given(from, indexes, isNoCase), [])
        : indexes.filter((index) => isNoCase(this.#at(index)));
      return wanted.filter((index) => attempt(() => !this.#unmetOf(this.#at(index)), false));
    });
    if (found.length === 0) this.#needed = needed;
    else if (failures) failures.push(...found);
    else throw found[0];
    return needed;
  }

  #given(service: Service, indexes: readonly number[], takes: (optional: Service) => boolean): readonly number[] {
    const { mayUse, switch: choice } = service.entry;
    if (choice) return indexes.filter((index) => index === this.chosenBy(service));
    return mayUse ? indexes.filter((index) => !mayUse.includes(index) || takes(this.#at(index))) : indexes;
  }

  #at(index: number): Service {
    return this.#container.root.serviceAt(index);
  }

  #unmetOf(service: Service): Condition | null {
    const { conditions } = service.entry;
    let unmet = conditions ? this.#unmet.get(service) : null;
    if (unmet === undefined)
      this.#unmet.set(service, (unmet = conditions!.find((each) => !this.#isTrue(service, each)) ?? null));
    return unmet;
  }

  /** The text "false" would count as true, so only a boolean will do. */
  #isTrue(service: Service, condition: Condition): boolean {
    const value = this.#read(service, condition) ?? false;
    if (typeof value === 'boolean') return value;
    const problem = `Service ${quote(service.name)} has the condition ${condition[1]}, which is neither true nor false.`;
    throw new ServiceError('ENV_MALFORMED', problem, [], { hint: 'Compare it with something, or read it with bool:.' });
  }

  #choose(service: Service): number {
    const { by, cases, otherwise } = service.entry.switch!;
    const value = String(this.#read(service, by));
    const chosen = cases.find(([name]) => name === value)?.[1] ?? otherwise;
    if (chosen !== undefined) return chosen;
    const problem = `Service ${quote(service.name)} is chosen by ${by[1]}, whose value is none of its cases.`;
    const hint = `Set it to one of: ${cases.map(([name]) => name).join(', ')}.`;
    throw new ServiceError('NO_SUCH_CASE', problem, [], { hint });
  }

  #read(service: Service, [read]: Condition): unknown {
    const { root } = this.#container;
    try {
      return buildForCaller(root, read);
    } catch (error) {
      if (error instanceof ServiceError) throw error.neededBy([service.name]);
      const problem = `The condition of service ${quote(service.name)} failed: ${this.#container.describe(error)}`;
      throw new ServiceError('ENV_MALFORMED', problem);
    }
  }
}
