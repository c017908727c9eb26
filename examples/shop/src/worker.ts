import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { LogContext } from './log-context.js';
import { ReceiptJobs } from './receipts/receipt-jobs.js';
import type { Tenants } from './tenants.js';

const IDLE_MS = 250;

/** Takes a job of each tenant in turn. Any number of workers can run at once. */
export class Worker {
  #isStopping = false;
  #loop?: Promise<void>;

  constructor(
    private readonly tenants: Tenants,
    private readonly log: Logger,
  ) {}

  start(): void {
    this.#loop = this.#run();
    this.log.info('working');
  }

  /** Waits for the job under way. */
  async stop(): Promise<void> {
    this.#isStopping = true;
    await this.#loop;
  }

  async #run(): Promise<void> {
    while (!this.#isStopping) {
      let wasBusy = false;
      for (const tenant of this.tenants.names) {
        if (!this.#isStopping && (await this.#runJob(tenant))) wasBusy = true;
      }
      if (!wasBusy) await sleep(IDLE_MS);
    }
  }

  /** A job has a scope, and so a transaction, just as a request has. */
  async #runJob(tenant: string): Promise<boolean> {
    try {
      return await this.tenants
        .scopeOf(tenant)
        .runInScope({ provide: [[LogContext, new LogContext(tenant)]] }, (scope) => scope.get(ReceiptJobs).runNext());
    } catch (error) {
      // The job is still in the outbox, for when the database is back.
      this.log.error({ err: error, tenant }, 'the outbox is out of reach');
      return false;
    }
  }
}
