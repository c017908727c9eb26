import type { Listener } from 'kiln-di-events';
import type { Logger } from 'pino';
import type { Orders } from '../orders/orders.js';
import type { OrderPlaced } from '../orders/place-order.js';
import type { Tenant } from '../tenants.js';
import type { Outbox } from './outbox.js';
import type { ReceiptStore } from './stores.js';

/** Runs in the server, in the transaction of the order. */
export class QueueReceipt implements Listener<OrderPlaced> {
  constructor(private readonly outbox: Outbox) {}

  handle({ order }: OrderPlaced): Promise<void> {
    return this.outbox.add(order.id);
  }
}

/** Runs in the worker, in the transaction of the job. */
export class ReceiptJobs {
  constructor(
    private readonly tenant: Tenant,
    private readonly outbox: Outbox,
    private readonly orders: Orders,
    private readonly store: ReceiptStore,
    private readonly log: Logger,
  ) {}

  /** False if no job is due. */
  runNext(): Promise<boolean> {
    return this.outbox.takeNext(async (orderId) => {
      const order = await this.orders.find(orderId);
      if (!order) throw new Error(`The order ${orderId} is gone.`);
      await this.store.write(orderId, `${this.tenant.name}, order ${orderId}: ${order.quantity} x ${order.item}`);
      this.log.info({ orderId }, 'receipt written');
    });
  }
}
