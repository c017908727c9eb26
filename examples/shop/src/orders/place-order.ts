import { Command, type CommandHandler, type EventBus } from 'kiln-di-events';
import type { Logger } from 'pino';
import { Refusal } from '../refusal.js';
import type { Order, Orders } from './orders.js';
import type { Stock } from './stock.js';

export class PlaceOrder extends Command<Order> {
  constructor(
    readonly item: string,
    readonly quantity: number,
  ) {
    super();
  }
}

export class OrderPlaced {
  constructor(readonly order: Order) {}
}

/** The type of `handle`'s parameter is all that routes the command here. */
export class PlaceOrderHandler implements CommandHandler<PlaceOrder> {
  constructor(
    private readonly orders: Orders,
    private readonly stock: Stock,
    private readonly events: EventBus,
    private readonly log: Logger,
  ) {}

  async handle({ item, quantity }: PlaceOrder): Promise<Order> {
    const order = await this.orders.add(item, quantity);
    // Throwing takes the new row back: all that a request does is one transaction.
    if (!(await this.stock.take(item, quantity))) throw new Refusal(409, `There is not enough ${item}.`);
    await this.events.emit(new OrderPlaced(order));
    this.log.info({ orderId: order.id }, 'order placed');
    return order;
  }
}
