import path from 'node:path';
import { dump, workerJob } from '../processes.js';
import { KILN_DIR } from '../workspace.js';

const TIMEOUT = 10;

export const WRAPPINGS = {
  hand: 'a hand-written wrapper',
  kiln: '`intercept`',
  proxy: 'a `Proxy`',
  plain: 'no wrapper',
  beside: '`intercept`, on another method',
};

/** With several, the interceptor's own code sees many methods, and V8 can no longer inline the whole call. */
export const SERVICE_COUNTS = [1, 8];

/** Each service has a class, a wrapper and a loop of its own, as it would in an application. */
function classesSource(count) {
  const partsOf = (at) => `
export class Till${at} {
  #total = ${at};
  add(amount, fee) { return (this.#total = (this.#total + amount + fee) | 0); }
  clear() { this.#total = 0; }
}
class Counted${at} {
  constructor(inner, counter) { this.inner = inner; this.counter = counter; }
  add(amount, fee) { this.counter.calls++; return this.inner.add(amount, fee); }
}
services.push({
  Till: Till${at},
  Counted: Counted${at},
  run(till, calls) { let sum = 0; for (let i = 0; i < calls; i++) sum ^= till.add(i & 7, 1); return sum; },
});`;
  return `export const services = [];
export class Counter {
  calls = 0;
  intercept(call) { this.calls++; return call.proceed(); }
}${Array.from({ length: count }, (_, at) => partsOf(at)).join('')}`;
}

function servicesSource(count) {
  const line = (id, at, method) =>
    `  ${id}${at}: { class: ./classes.js#Till${at}, intercept: [{ with: '@counter', methods: [${method}] }] }\n`;
  const lines = Array.from({ length: count }, (_, at) => line('kiln', at, 'add') + line('beside', at, 'clear'));
  return `services:\n  _defaults: { public: true }\n  counter: { class: ./classes.js#Counter }\n${lines.join('')}`;
}

export default {
  intercept: {
    seconds: 2,
    entries: () => SERVICE_COUNTS.flatMap((count) => Object.keys(WRAPPINGS).map((name) => `${name}-${count}`)),
    prepare(entry, { workspace, sizes }) {
      const [wrapping, count] = entry.split('-');
      const files = () => ({ 'classes.js': classesSource(+count), 'services.yaml': servicesSource(+count) });
      const dir = workspace.project(`intercept-${count}`, files);
      const outcome = workspace.once(dir, () => dump(dir, 'services.yaml', path.join(dir, 'kiln.js'), [], KILN_DIR));
      if (outcome.failure) return outcome;
      return workerJob({ worker: 'intercepting', measure: 'call', dir, wrapping, duration: sizes.duration }, TIMEOUT);
    },
  },
};
