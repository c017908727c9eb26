import type { Orders } from '../orders.js';
import type { makeShipOrder } from './ship-order.js';

interface Dependencies {
  orders: Orders;
  shipOrder: ReturnType<typeof makeShipOrder>;
}

export const makeShipAll =
  ({ orders, shipOrder }: Dependencies) =>
  (): number => {
    const ids = orders.ids();
    for (const id of ids) shipOrder(id);
    return ids.length;
  };
