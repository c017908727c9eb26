import assert from 'node:assert/strict';
import { loadModule, timePerOperation } from './timing.js';

/** The usual way to write one, with a function for each method that is made once. */
function proxyOf(till, counter) {
  const methods = new Map();
  const wrap =
    (name) =>
    (...args) => (counter.calls++, till[name](...args));
  return new Proxy(till, { get: (_, name) => methods.get(name) ?? methods.set(name, wrap(name)).get(name) });
}

/** The time of one call of a method, round which a counter is raised. */
export async function call({ dir, wrapping, duration }) {
  const { services } = await loadModule(dir, 'classes.js');
  const container = (await loadModule(dir, 'kiln.js')).createContainer();
  const counter = container.get('counter');
  const tills = services.map(({ Till, Counted }, at) => {
    if (wrapping === 'hand') return new Counted(new Till(), counter);
    if (wrapping === 'proxy') return proxyOf(new Till(), counter);
    return wrapping === 'plain' ? new Till() : container.get(`${wrapping}${at}`);
  });
  const isCounted = wrapping !== 'plain' && wrapping !== 'beside';
  assert.deepEqual([tills[0].add(2, 1), counter.calls], [3, isCounted ? 1 : 0]);

  const runBatch = (calls) => {
    // A small integer all along, as a count in an application would be.
    counter.calls = 0;
    services.forEach(({ run }, at) => run(tills[at], calls));
  };
  return { time: (await timePerOperation(runBatch, duration)) / services.length };
}
