import type { Transaction } from 'kiln-di-postgres';
import type { Tenant } from '../tenants.js';

export interface Order {
  id: number;
  item: string;
  quantity: number;
}

export class Orders {
  constructor(
    private readonly tenant: Tenant,
    private readonly transaction: Transaction,
  ) {}

  async add(item: string, quantity: number): Promise<Order> {
    const sql = 'INSERT INTO orders (tenant, item, quantity) VALUES ($1, $2, $3) RETURNING id, item, quantity';
    return (await this.transaction.query<Order>(sql, [this.tenant.name, item, quantity])).rows[0];
  }

  async find(id: number): Promise<Order | undefined> {
    const sql = 'SELECT id, item, quantity FROM orders WHERE tenant = $1 AND id = $2';
    return (await this.transaction.query<Order>(sql, [this.tenant.name, id])).rows[0];
  }

  async latest(): Promise<Order[]> {
    const sql = 'SELECT id, item, quantity FROM orders WHERE tenant = $1 ORDER BY id DESC LIMIT 100';
    return (await this.transaction.query<Order>(sql, [this.tenant.name])).rows;
  }
}
