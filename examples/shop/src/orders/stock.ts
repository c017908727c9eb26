import type { Transaction } from 'kiln-di-postgres';
import type { Tenant } from '../tenants.js';

export class Stock {
  constructor(
    private readonly tenant: Tenant,
    private readonly transaction: Transaction,
  ) {}

  /** Gives the new total. */
  async add(item: string, quantity: number): Promise<number> {
    const sql = `INSERT INTO stock (tenant, item, quantity) VALUES ($1, $2, $3)
                 ON CONFLICT (tenant, item) DO UPDATE SET quantity = stock.quantity + $3 RETURNING quantity`;
    const { rows } = await this.transaction.query<{ quantity: number }>(sql, [this.tenant.name, item, quantity]);
    return rows[0].quantity;
  }

  /** False if there is too little. */
  async take(item: string, quantity: number): Promise<boolean> {
    const sql = 'UPDATE stock SET quantity = quantity - $3 WHERE tenant = $1 AND item = $2 AND quantity >= $3';
    return (await this.transaction.query(sql, [this.tenant.name, item, quantity])).rowCount === 1;
  }
}
