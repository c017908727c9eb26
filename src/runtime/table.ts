import type { Blueprint, ServiceEntry, TableRow } from './blueprint.js';
import type { Service } from './catalog.js';
import type { Owner } from './owner.js';
import type { ServiceId } from './service-id.js';

// This runs once for each service, before the optimiser has seen it, so it is written to do little.

type Constructor = new (...args: unknown[]) => unknown;

const FIRST_ARGUMENT = 4;

/** A plain singleton that is a row of the table. */
export class RowEntry implements ServiceEntry {
  declare readonly row: TableRow;
  declare readonly module: Record<string, Constructor>;
  declare readonly id: ServiceId;
  declare readonly public: boolean;

  constructor(row: TableRow, module: object) {
    this.row = row;
    this.module = module as Record<string, Constructor>;
    this.id = row[0] === 0 ? this.module[row[2]]! : row[0];
    this.public = row[3] === 1;
  }

  get name(): string | undefined {
    return this.row[0] === 0 ? this.row[2] : undefined;
  }

  get needs(): number[] {
    return this.row.slice(FIRST_ARGUMENT).filter((cell) => typeof cell === 'number');
  }
}

export function entriesOf({ services, table }: Blueprint): readonly ServiceEntry[] {
  if (!table) return services;
  let next = 0;
  const rows = JSON.parse(table.rows) as (TableRow | 0)[];
  return rows.map((row) => (row === 0 ? services[next++]! : new RowEntry(row, table.modules[row[1]]!)));
}

/** Builds a row, and before it the rows that it needs, in one loop. */
export function buildRow(root: Owner, wanted: Service): unknown {
  const { singletons, shared } = root;
  const { services } = shared.catalog;
  const { owned } = root.ledger;
  const trail = [wanted];
  try {
    rows: while (trail.length > 0) {
      const service = trail[trail.length - 1]!;
      const { row, module } = service.entry as RowEntry;
      const args = new Array<unknown>(row.length - FIRST_ARGUMENT);
      for (let i = 0; i < args.length; i++) {
        const cell = row[FIRST_ARGUMENT + i] as number | [unknown];
        if (typeof cell !== 'number') args[i] = cell[0];
        else if (singletons[cell] !== undefined) args[i] = singletons[cell];
        else if (!(services[cell]!.entry instanceof RowEntry)) args[i] = root.service(cell);
        else {
          trail.push(services[cell]!);
          continue rows;
        }
      }
      const instance = new module[row[2]]!(...args);
      singletons[service.index] = instance;
      owned.push({ service, instance });
      trail.pop();
    }
  } catch (error) {
    const failure = root.failed(trail.pop()!.index, error);
    throw failure.neededBy(trail.map((service) => service.name));
  }
  return singletons[wanted.index];
}
