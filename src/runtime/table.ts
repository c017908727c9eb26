import type { Blueprint, LazyId, ServiceEntry, TableRow } from './blueprint.js';
import type { Service } from './catalog.js';
import type { Construction } from './construction.js';
import type { ServiceError } from './errors.js';
import type { ServiceId } from './service-id.js';

// This runs once for each service, before the optimiser has seen it, so it is written to do little.

type Constructors = Record<string, new (...args: unknown[]) => unknown>;

const FIRST_ARGUMENT = 4;

/** A plain singleton that is a row of the table. */
class RowEntry implements ServiceEntry {
  readonly row: TableRow;
  readonly blueprint: Blueprint;
  readonly public: boolean;

  constructor(row: TableRow, blueprint: Blueprint) {
    this.row = row;
    this.blueprint = blueprint;
    this.public = row[3] === 1;
  }

  get id(): ServiceId | LazyId {
    const { row, blueprint } = this;
    if (row[0] !== 0) return row[0];
    const read = (): ServiceId => (blueprint.table!.modules[row[1]] as Constructors)[row[2]]!;
    return blueprint.lazyModules ? { name: row[2], module: row[1], read } : read();
  }

  get name(): string | undefined {
    return this.row[0] === 0 ? this.row[2] : undefined;
  }

  get needs(): number[] {
    return this.row.slice(FIRST_ARGUMENT).filter((cell) => typeof cell === 'number');
  }

  /** Some of these may not reach the container, which does no harm. */
  get containerUsers(): number[] {
    return this.needs;
  }

  get imports(): number[] {
    return [this.row[1]];
  }

  get importsWith(): number[] {
    return this.needs;
  }
}

export function entriesOf(blueprint: Blueprint): readonly ServiceEntry[] {
  const { services, table } = blueprint;
  if (!table) return services;
  let next = 0;
  const rows = JSON.parse(table.rows) as (TableRow | 0)[];
  return rows.map((row) => (row === 0 ? services[next++]! : new RowEntry(row, blueprint)));
}

/** Builds a row, and before it the rows that it needs, in one loop. */
export function buildRow(construction: Construction, wanted: Service): unknown {
  const { container, records } = construction.scope;
  const { singletons, catalog } = container;
  const { services } = catalog;
  const modules = catalog.blueprint.table!.modules as readonly Constructors[];
  const trail = [wanted];
  try {
    rows: while (trail.length > 0) {
      const service = trail[trail.length - 1]!;
      const { row } = service.entry as RowEntry;
      const args = new Array<unknown>(row.length - FIRST_ARGUMENT);
      for (let i = 0; i < args.length; i++) {
        const cell = row[FIRST_ARGUMENT + i] as number | [unknown];
        if (typeof cell !== 'number') args[i] = cell[0];
        else if (singletons[cell] !== undefined) args[i] = singletons[cell];
        else if (!(services[cell]!.entry instanceof RowEntry)) args[i] = construction.service(cell);
        else {
          trail.push(services[cell]!);
          continue rows;
        }
      }
      const instance = new modules[row[1]]![row[2]]!(...args);
      singletons[service.index] = instance;
      records.owned.push({ service, instance });
      trail.pop();
    }
  } catch (error) {
    const failure = construction.failed(trail.pop()!.index, error) as ServiceError;
    throw failure.neededBy(trail.map((service) => service.name));
  }
  return singletons[wanted.index];
}
