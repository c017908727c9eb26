import { Pool, type PoolConfig } from 'pg';

/** `connection` is what the application's own service says, which wins. No connection is opened until one is needed. */
export function createPool(settings: PoolConfig, connection?: PoolConfig): Pool {
  // pg would connect to its default server instead.
  if (settings.connectionString === '') throw new Error('The url of the pool is empty.');
  const pool = new Pool({ ...settings, ...connection });
  // The pool has already dropped an idle connection that fails. With no listener, the event would end the process.
  pool.on('error', () => undefined);
  return pool;
}
