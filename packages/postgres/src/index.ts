export type { Pool, PoolConfig } from 'pg';
export { PostgresError } from './errors.js';
export { PostgresHealth, type HealthReport } from './health.js';
export { createPool } from './pool.js';
export { Transaction } from './transaction.js';
