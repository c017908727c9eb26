import type { Transaction } from 'kiln-di-postgres';
import type { Container } from 'kiln-di-runtime';
import type { Logger } from 'pino';

/** Add to the end, and never change one that has run. */
const MIGRATIONS = [
  `CREATE TABLE stock (tenant text, item text, quantity integer NOT NULL, PRIMARY KEY (tenant, item));
   CREATE TABLE orders (id serial PRIMARY KEY, tenant text NOT NULL, item text NOT NULL, quantity integer NOT NULL)`,
  `CREATE TABLE receipts (tenant text, order_id integer REFERENCES orders, text text NOT NULL, PRIMARY KEY (tenant, order_id));
   CREATE TABLE outbox (order_id integer PRIMARY KEY REFERENCES orders, tenant text NOT NULL, run_at timestamptz NOT NULL DEFAULT now())`,
];

export class Migrator {
  constructor(
    private readonly container: Container,
    private readonly currentTransaction: () => Transaction,
    private readonly log: Logger,
  ) {}

  async migrate(): Promise<void> {
    const applied = await this.container.runInScope(() => applyMigrations(this.currentTransaction()));
    this.log.info({ applied }, 'migrated');
  }
}

async function applyMigrations(transaction: Transaction): Promise<number> {
  // Servers and workers start together, so they take turns.
  await transaction.query("SELECT pg_advisory_xact_lock(hashtext('migrations'))");
  await transaction.query('CREATE TABLE IF NOT EXISTS migrations (id serial PRIMARY KEY, sql text NOT NULL)');
  const { rows } = await transaction.query('SELECT id FROM migrations');
  const pending = MIGRATIONS.slice(rows.length);
  for (const sql of pending) {
    await transaction.query(sql);
    await transaction.query('INSERT INTO migrations (sql) VALUES ($1)', [sql]);
  }
  return pending.length;
}
