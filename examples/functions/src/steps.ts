import type { Order } from './orders.js';
import type { Settings } from './settings.js';

/** Does one part of shipping an order, and says what it did. */
export type Step = (order: Order) => string;

export function pack({ heavyGrams }: Settings): Step {
  return (order) => `packed the ${order.item} in a ${order.grams > heavyGrams ? 'crate' : 'box'}`;
}

export function label(): Step {
  return (order) => `labelled it ${order.id}`;
}

export function weigh(): Step {
  return (order) => `weighed ${order.grams} g`;
}
