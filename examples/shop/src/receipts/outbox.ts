import type { Transaction } from 'kiln-di-postgres';
import type { Logger } from 'pino';
import type { Tenant } from '../tenants.js';

/** The orders that still need a receipt. A job is a row, so it is committed with its order, and outlives any process. */
export class Outbox {
  constructor(
    private readonly tenant: Tenant,
    private readonly transaction: Transaction,
    private readonly log: Logger,
  ) {}

  async add(orderId: number): Promise<void> {
    await this.transaction.query('INSERT INTO outbox (tenant, order_id) VALUES ($1, $2)', [this.tenant.name, orderId]);
  }

  /** False if no job is due. Other workers skip the locked row, and a crash unlocks it. */
  async takeNext(work: (orderId: number) => Promise<void>): Promise<boolean> {
    const { rows } = await this.transaction.query<{ order_id: number }>(
      'SELECT order_id FROM outbox WHERE tenant = $1 AND run_at <= now() ORDER BY run_at LIMIT 1 FOR UPDATE SKIP LOCKED',
      [this.tenant.name],
    );
    if (rows.length === 0) return false;

    const orderId = rows[0].order_id;
    await this.transaction.query('SAVEPOINT job');
    try {
      await work(orderId);
      await this.transaction.query('DELETE FROM outbox WHERE order_id = $1', [orderId]);
    } catch (error) {
      // It is put off, so that one bad job does not hold up the rest.
      this.log.error({ err: error, orderId }, 'job failed');
      await this.transaction.query('ROLLBACK TO SAVEPOINT job');
      await this.transaction.query("UPDATE outbox SET run_at = now() + '1 minute' WHERE order_id = $1", [orderId]);
    }
    return true;
  }
}
