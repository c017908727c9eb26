import type { CommandBus } from 'kiln-di-events';
import type { ReceiptStore } from '../receipts/stores.js';
import { Refusal } from '../refusal.js';
import type { Order, Orders } from './orders.js';
import { PlaceOrder } from './place-order.js';
import type { Stock } from './stock.js';

export class OrderController {
  constructor(
    private readonly commands: CommandBus,
    private readonly orders: Orders,
    private readonly stock: Stock,
    private readonly receipts: ReceiptStore,
  ) {}

  async restock(item: string, quantity: number): Promise<{ inStock: number }> {
    return { inStock: await this.stock.add(item, quantity) };
  }

  place(item: string, quantity: number): Promise<Order> {
    return this.commands.send(new PlaceOrder(item, quantity));
  }

  latest(): Promise<Order[]> {
    return this.orders.latest();
  }

  async receipt(orderId: number): Promise<string> {
    const text = await this.receipts.read(orderId);
    if (text === undefined) throw new Refusal(404, 'There is no such receipt.');
    return text;
  }
}
