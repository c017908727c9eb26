import type { Logger } from './logger.js';
import type { Orders } from './orders.js';
import type { Step } from './steps.js';

export interface Job {
  run(): void;
}

/** `id` is known only at run time. The other parameters are services. */
export function makeJob(id: string, orders: Orders, steps: Step[], log: Logger): Job {
  const order = orders.get(id);
  return { run: () => log(steps.map((step) => step(order)).join(', ')) };
}
