import type { Pool, PoolClient, QueryConfig, QueryResult, QueryResultRow } from 'pg';
import { codeOf, PostgresError } from './errors.js';

/** The transaction of one scope. It begins with the first query, so a scope that makes none takes no connection. */
export class Transaction {
  readonly #pool: Pool;
  readonly #name: string;
  #client: Promise<PoolClient> | undefined;
  /** Queries go one at a time, so that the commit comes after every query that was asked for before it. */
  #last: Promise<unknown> = Promise.resolve();
  #loss: Error | undefined;
  #hasEnded = false;

  /** `name` is that of the pool, for messages. */
  constructor(pool: Pool, name: string) {
    this.#pool = pool;
    this.#name = name;
  }

  async query<Row extends QueryResultRow = Record<string, unknown>>(
    query: string | QueryConfig,
    values?: readonly unknown[],
  ): Promise<QueryResult<Row>> {
    if (this.#hasEnded) {
      const message = `The transaction on the pool "${this.#name}" ended with its scope. Await each query before the scope ends.`;
      throw new PostgresError('TRANSACTION_ENDED', message);
    }
    const client = (this.#client ??= this.#begin());
    const result = this.#last.then(async () => this.#run<Row>(await client, query, values));
    this.#last = result.catch(() => undefined);
    return await result;
  }

  /** The container calls this when the scope succeeds. */
  async commit(): Promise<void> {
    // PostgreSQL answers a COMMIT after a failed query by rolling back, with no error.
    if ((await this.#end('COMMIT'))?.command !== 'ROLLBACK') return;
    const message = `The transaction on the pool "${this.#name}" was rolled back, since one of its queries failed. To carry on after a failure, use a savepoint.`;
    throw new PostgresError('TRANSACTION_ABORTED', message);
  }

  /** The container calls this when the scope fails. */
  async rollback(): Promise<void> {
    // A connection that cannot roll back is closed, which the server takes for a rollback.
    await this.#end('ROLLBACK').catch(() => undefined);
  }

  async #begin(): Promise<PoolClient> {
    // A connection may have died while it was idle. Nothing has been sent on it yet, so another will do.
    for (let tries = this.#pool.idleCount; ; tries--) {
      const client = await this.#connect();
      client.on('error', this.#noteLoss);
      try {
        await this.#run(client, 'BEGIN');
        return client;
      } catch (error) {
        this.#release(client, true);
        if (tries <= 0) throw error;
        this.#loss = undefined;
      }
    }
  }

  async #connect(): Promise<PoolClient> {
    try {
      return await this.#pool.connect();
    } catch (cause) {
      const { totalCount, idleCount, options } = this.#pool;
      const reason = totalCount - idleCount >= options.max ? `all ${totalCount} are in use` : codeOf(cause);
      throw new PostgresError(
        'NO_CONNECTION',
        `The pool "${this.#name}" could not give a connection (${reason}).`,
        cause,
      );
    }
  }

  readonly #noteLoss = (error: Error): void => {
    this.#loss ??= error;
  };

  async #run<Row extends QueryResultRow>(
    client: PoolClient,
    query: string | QueryConfig,
    values?: readonly unknown[],
  ): Promise<QueryResult<Row>> {
    const mayCommit = query === 'COMMIT' && !this.#loss;
    try {
      if (this.#loss) throw this.#loss;
      return await client.query<Row>(query, values as unknown[]);
    } catch (error) {
      // The classes 08 and 57P are the server's last words on a connection.
      if (/^(?:08|57P)/.test(codeOf(error))) this.#noteLoss(error as Error);
      if (!this.#loss) throw error;
      const fate = mayCommit ? 'may or may not have been committed' : 'is not committed';
      const message = `The connection of the pool "${this.#name}" was lost (${codeOf(this.#loss)}), so the transaction ${fate}.`;
      throw new PostgresError('CONNECTION_LOST', message, this.#loss);
    }
  }

  async #end(command: 'COMMIT' | 'ROLLBACK'): Promise<QueryResult | undefined> {
    if (this.#hasEnded) return undefined;
    this.#hasEnded = true;
    await this.#last;
    const client = await this.#client;
    if (!client) return undefined;
    let isSound = false;
    try {
      const result = await this.#run(client, command);
      isSound = true;
      return result;
    } finally {
      this.#release(client, !isSound);
    }
  }

  #release(client: PoolClient, isBroken: boolean): void {
    client.off('error', this.#noteLoss);
    client.release(isBroken);
  }
}
