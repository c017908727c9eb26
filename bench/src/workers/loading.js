import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { times } from '../graphs.js';
import { sendRequests } from '../http-client.js';
import { fateOf, isAbandoned, STATUSES } from '../load/visits.js';
import { median, shuffled } from './timing.js';

/** Each wiring with an adapter, and the one that does the same by hand. */
const BASELINES = { adapter: 'hand', ambient: 'storage', tenants: 'commits' };
const WITH_OUTCOMES = ['tenants', 'commits'];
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
    statusOf: (id) => (WITH_OUTCOMES.includes(wiring) ? STATUSES[fateOf(id)] : 200),
    /** The milliseconds of CPU time that the server spent on a request, in each slice. */
    times: [],
    async cpuTime() {
      child.send('cpu');
      const { user, system } = await answer();
      return (user + system) / 1000;
    },
    report: (requests) => (child.send(requests), answer()),
    stop: () => child.kill(),
  };
}

function expectedCounts(wiring, requests) {
  const ids = times(requests, (id) => id);
  const withFate = (fate) => (WITH_OUTCOMES.includes(wiring) ? ids.filter((id) => fateOf(id) === fate).length : 0);
  return {
    opened: requests,
    closed: requests,
    aborted: ids.filter(isAbandoned).length,
    committed: withFate('success'),
    refused: withFate('conflict'),
    rolledBack: withFate('invalid'),
    notOneOutcome: 0,
    closedAgain: 0,
    usedClosed: 0,
    crossed: 0,
  };
}

export async function load({ dir, framework, requests }) {
  const servers = [];
  const sliceSize = requests / SLICES;
  try {
    for (const wiring of shuffled(Object.entries(BASELINES).flat()))
      servers.push(await startServer(dir, framework, wiring));
    for (let slice = 0; slice < SLICES; slice++) {
      for (const server of times(servers.length, (turn) => servers[(turn + slice) % servers.length])) {
        if (slice === SLICES_BEFORE_HEAP) server.warm = await server.report(slice * sliceSize);
        const before = await server.cpuTime();
        await sendRequests(server.port, slice * sliceSize, sliceSize, server.statusOf);
        if (slice >= WARM_SLICES) server.times.push(((await server.cpuTime()) - before) / sliceSize);
      }
    }
    const figures = {};
    for (const server of servers) {
      const { wiring, warm } = server;
      const { heap, ...counts } = await server.report(requests);
      assert.deepEqual({ wiring, ...counts }, { wiring, ...expectedCounts(wiring, requests) });
      assert.ok(heap - warm.heap < MOST_HEAP_GROWTH, `The heap of ${wiring} grew by ${heap - warm.heap} bytes.`);
      figures[`${wiring}Growth`] = heap - warm.heap;
      const baseline = servers.find((other) => other.wiring === BASELINES[wiring]);
      if (!baseline) continue;
      figures[`${wiring}ByHand`] = median(baseline.times);
      figures[`${wiring}Cost`] = median(server.times.map((time, slice) => time - baseline.times[slice]));
    }
    return figures;
  } finally {
    for (const server of servers) server.stop();
  }
}
