import type { Pool, QueryConfig } from 'pg';
import { codeOf } from './errors.js';

export interface HealthReport {
  readonly healthy: boolean;
  /** For each pool by its name, `ok` or the code of its failure. It holds no secret, so it can be shown. */
  readonly pools: Readonly<Record<string, string>>;
}

/** Tells whether every pool can reach its database. */
export class PostgresHealth {
  constructor(
    private readonly pools: Readonly<Record<string, Pool>>,
    private readonly timeout: number,
  ) {}

  /** Never rejects. */
  async check(): Promise<HealthReport> {
    const query = { text: 'SELECT 1', query_timeout: this.timeout } as QueryConfig;
    const stateOf = async ([name, pool]: [string, Pool]): Promise<[string, string]> => {
      try {
        await pool.query(query);
        return [name, 'ok'];
      } catch (error) {
        return [name, codeOf(error)];
      }
    };
    const states = await Promise.all(Object.entries(this.pools).map(stateOf));
    return { healthy: states.every(([, state]) => state === 'ok'), pools: Object.fromEntries(states) };
  }
}
