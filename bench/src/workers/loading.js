import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { ABORT_EVERY, sendRequests } from '../http-client.js';
import { times } from '../graphs.js';
import { median, shuffled } from './timing.js';

/** Each wiring, and the one that it is compared with. */
const BASELINES = { hand: 'hand', adapter: 'hand', storage: 'hand', ambient: 'storage' };
/** The servers take turns, a slice of the requests each, so that a slow spell of the machine falls on all of them. */
const SLICES = 25;
/** These warm the server up. They are checked, and do not count towards its speed. */
const WARM_SLICES = 5;
/** The heap is first measured while warming up, since a full collection makes V8 drop much of its optimised code. */
const SLICES_BEFORE_HEAP = 2;
/** A leak of one scope in ten, at a few hundred bytes each, would pass this in a full run. */
const MOST_HEAP_GROWTH = 1e6;

async function startServer(dir, framework, wiring) {
  const child = fork('server.js', [framework, wiring], {
    cwd: dir,
    execArgv: ['--expose-gc'],
    stdio: [0, 2, 2, 'ipc'],
  });
  const exited = once(child, 'exit').then(([code]) => Promise.reject(new Error(`${wiring} exited with ${code}.`)));
  exited.catch(() => {});
  const answer = async () => (await Promise.race([once(child, 'message'), exited]))[0];
  return {
    wiring,
    port: await answer(),
    rates: [],
    report: (requests) => (child.send(requests), answer()),
    stop: () => child.kill(),
  };
}

export async function load({ dir, framework, requests }) {
  const servers = [];
  const sliceSize = requests / SLICES;
  try {
    for (const wiring of shuffled(Object.keys(BASELINES))) servers.push(await startServer(dir, framework, wiring));
    for (let slice = 0; slice < SLICES; slice++) {
      for (const server of times(servers.length, (turn) => servers[(turn + slice) % servers.length])) {
        if (slice === SLICES_BEFORE_HEAP) server.warm = await server.report(slice * sliceSize);
        const startedAt = performance.now();
        await sendRequests(server.port, slice * sliceSize, sliceSize);
        if (slice >= WARM_SLICES) server.rates.push(sliceSize / ((performance.now() - startedAt) / 1000));
      }
    }
    const figures = {};
    for (const { wiring, rates, warm, report } of servers) {
      const { heap, ...counts } = await report(requests);
      const expected = { opened: requests, closed: requests, aborted: requests / ABORT_EVERY };
      assert.deepEqual({ wiring, ...counts }, { wiring, ...expected, closedAgain: 0, usedClosed: 0, crossed: 0 });
      assert.ok(heap - warm.heap < MOST_HEAP_GROWTH, `The heap of ${wiring} grew by ${heap - warm.heap} bytes.`);
      const baseline = servers.find((server) => server.wiring === BASELINES[wiring]);
      figures[`${wiring}Rate`] = median(rates);
      figures[`${wiring}Ratio`] = median(rates.map((rate, slice) => rate / baseline.rates[slice]));
      figures[`${wiring}Growth`] = heap - warm.heap;
    }
    return figures;
  } finally {
    for (const server of servers) server.stop();
  }
}
