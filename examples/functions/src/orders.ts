import { readFile } from 'node:fs/promises';
import type { Logger } from './logger.js';
import type { Settings } from './settings.js';

export interface Order {
  readonly id: string;
  readonly item: string;
  readonly grams: number;
}

export type Orders = Awaited<ReturnType<typeof makeOrders>>;

export async function makeOrders(settings: Settings, log: Logger) {
  const orders: Order[] = JSON.parse(await readFile(settings.ordersFile, 'utf8'));
  log(`Read ${orders.length} orders.`);

  return {
    ids: () => orders.map((order) => order.id),
    get(id: string): Order {
      const order = orders.find((order) => order.id === id);
      if (!order) throw new Error(`There is no order ${id}.`);
      return order;
    },
  };
}
