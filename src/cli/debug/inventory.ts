import { lifetimeWordOf } from '../../compiler/graph/assign-lifetimes.js';
import type { Compiled } from '../../compiler/pipeline.js';
import type { Edge, PlannedService } from '../../compiler/plan.js';
import type { ContainerBuilder } from '../../builder/container-builder.js';
import { fail } from '../../support/fault.js';
import type { ServiceSpec } from '../../model/service-spec.js';
import { nameOf, type Id } from '../../model/id.js';
import { didYouMean } from '../../runtime/suggest.js';
import { Branches, branchTexts } from './branches.js';

const MOST_SUGGESTED = 10;

/** One definition, whether or not it is in the container. */
export interface Item {
  readonly id: Id;
  readonly name: string;
  /** As a file in the project's root would write the id. */
  readonly reference: string;
  readonly spec: ServiceSpec;
  readonly planned?: PlannedService;
  readonly removedBy?: string;
  /** As the config would write it, with `auto` decided. */
  readonly lifetime: string;
  /** The branches that need it, unless all do. */
  readonly neededWhen: () => string[] | undefined;
  readonly aliases: { readonly name: string; readonly reference: string; readonly public: boolean }[];
  readonly users: { readonly service: PlannedService; readonly edge: Edge }[];
}

/** Every definition that a build has seen. Without the result of the passes, they are as they were loaded. */
export class Inventory {
  readonly items: readonly Item[];

  constructor(builder: ContainerBuilder, compiled: Compiled | undefined) {
    const { registry } = builder.build;
    const { ids, removed } = compiled?.compilation ?? {};
    const namesOf = (id: Id): Pick<Item, 'name' | 'reference'> => ({
      name: ids?.nameOf(id) ?? nameOf(id),
      reference: ids?.spell(id) ?? nameOf(id),
    });
    const items = new Map<Id, Item>();
    let branches: Branches | undefined;
    const add = (id: Id, { spec, planned, removedBy }: Pick<Item, 'spec' | 'planned' | 'removedBy'>): void => {
      const lifetime = spec.switch
        ? 'switch'
        : planned
          ? lifetimeWordOf(planned, compiled!.plan.levels)
          : (spec.lifetime ?? 'singleton');
      const neededWhen = (): string[] | undefined =>
        planned && branchTexts((branches ??= new Branches(compiled!.plan)).of(planned));
      items.set(id, { id, ...namesOf(id), aliases: [], users: [], spec, planned, removedBy, lifetime, neededWhen });
    };

    for (const [id, spec] of registry.services) add(id, { spec });
    for (const [id, { spec, by }] of removed ?? []) add(id, { spec, removedBy: by });
    for (const planned of compiled?.plan.services ?? []) add(planned.id, { spec: planned.spec, planned });
    for (const service of compiled?.plan.services ?? []) {
      for (const edge of service.edges) items.get(edge.to.id)?.users.push({ service, edge });
    }
    const aliases = compiled
      ? compiled.plan.aliases.map((alias) => ({ ...alias, target: alias.service.id }))
      : Array.from(registry.aliases, ([id, alias]) => ({
          id,
          public: alias.public === true,
          target: registry.follow(id),
        }));
    for (const alias of aliases) items.get(alias.target)?.aliases.push({ ...namesOf(alias.id), public: alias.public });

    const order = new Intl.Collator('en', { numeric: true });
    this.items = [...items.values()].sort((a, b) => order.compare(a.name, b.name));
  }

  /** By id or alias; else by the bare name of a type, or by class. Several classes may have one name. */
  find(wanted: string): Item[] {
    const spellings = [wanted, `./${wanted}`, wanted.replace(/^@/, '')];
    const isNamed = ({ name, reference }: Pick<Item, 'name' | 'reference'>): boolean =>
      name === wanted || spellings.includes(reference);
    const tests: ((item: Item) => boolean)[] = [
      (item) => isNamed(item) && item.removedBy === undefined,
      (item) => isNamed(item) || item.aliases.some(isNamed),
      (item) => [item, ...item.aliases].some(({ reference }) => reference.endsWith(`#${wanted}`)),
      ({ planned }) => planned?.class?.code.name === wanted,
    ];
    for (const test of tests) {
      const found = this.items.filter(test);
      if (found.length > 0) return found;
    }
    const names = this.items.flatMap((item) => [item, ...item.aliases].map(({ name }) => name));
    const similar = names.filter((name) => name.toLowerCase().includes(wanted.toLowerCase())).slice(0, MOST_SUGGESTED);
    const hint =
      didYouMean(wanted, names) ??
      (similar.length > 0 ? `These have it in their ids: ${similar.join(', ')}.` : '"kiln debug" lists them all.');
    return fail('SERVICE_NOT_FOUND', `There is no service "${wanted}".`, undefined, hint);
  }
}
