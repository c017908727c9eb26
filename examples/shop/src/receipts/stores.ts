import fs from 'node:fs/promises';
import path from 'node:path';
import type { Transaction } from 'kiln-di-postgres';
import type { Tenant } from '../tenants.js';

export interface ReceiptStore {
  write(orderId: number, text: string): Promise<void>;
  read(orderId: number): Promise<string | undefined>;
}

/** It needs the transaction, so there is one for each request or job. */
export class DatabaseStore implements ReceiptStore {
  constructor(
    private readonly tenant: Tenant,
    private readonly transaction: Transaction,
  ) {}

  async write(orderId: number, text: string): Promise<void> {
    const sql = 'INSERT INTO receipts (tenant, order_id, text) VALUES ($1, $2, $3)';
    await this.transaction.query(sql, [this.tenant.name, orderId, text]);
  }

  async read(orderId: number): Promise<string | undefined> {
    const sql = 'SELECT text FROM receipts WHERE tenant = $1 AND order_id = $2';
    return (await this.transaction.query<{ text: string }>(sql, [this.tenant.name, orderId])).rows[0]?.text;
  }
}

/** It needs only the tenant, so there is one for each tenant. */
export class DiskStore implements ReceiptStore {
  readonly #folder: string;

  constructor(tenant: Tenant, folder: string) {
    this.#folder = path.join(folder, tenant.name);
  }

  /** No transaction covers a file. A job that runs again after a crash replaces it whole, with the same text. */
  async write(orderId: number, text: string): Promise<void> {
    const file = this.#fileOf(orderId);
    await fs.mkdir(this.#folder, { recursive: true });
    await fs.writeFile(`${file}.part`, text, { flush: true });
    await fs.rename(`${file}.part`, file);
  }

  async read(orderId: number): Promise<string | undefined> {
    try {
      return await fs.readFile(this.#fileOf(orderId), 'utf8');
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
      throw error;
    }
  }

  #fileOf(orderId: number): string {
    return path.join(this.#folder, `${orderId}.txt`);
  }
}
