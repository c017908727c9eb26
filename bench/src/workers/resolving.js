import { CONTENDERS } from '../contenders/index.js';
import { GRAPHS, times, verifyGraph } from '../graphs.js';
import { heapUsed, loadModule, timePerOperation } from './timing.js';

/** Results are stored here, so that the optimiser cannot drop their making. A long ring would time the collector. */
const ring = times(32, () => ({}));
const MASK = ring.length - 1;
/** Disposal is not awaited scope by scope; what it deferred runs, and is timed, after this many. */
const SCOPES_PER_TURN = 128;
/** So few that the ring holds a request of each, and one more. */
const TENANTS = 2;

async function prepare(job) {
  const classes = await loadModule(job.dir, 'classes.js');
  const graph = GRAPHS[job.graph](job.size);
  const classOf = ({ className }) => classes[className];
  // Property names are interned, as the string literals of an application would be.
  const ids = Object.keys(Object.fromEntries(graph.map(({ id }) => [id])));
  return {
    graph,
    contender: CONTENDERS[job.contender],
    keys: job.key === 'id' ? ids : graph.map(classOf),
    verify: (...sessions) => verifyGraph(graph, classOf, sessions),
    verifyTenants: (tenantOf, sessions) => verifyGraph(graph, classOf, sessions, tenantOf),
    create: async () => (await loadModule(job.dir, job.wiring)).createContainer(),
  };
}

export async function get(job) {
  const { contender, keys, verify, create } = await prepare(job);
  const container = await create();
  const { get } = contender;
  const getAll = () => keys.map((key, index) => [index, get(container, key)]);
  const before = getAll();
  const time = await timePerOperation((count) => {
    for (let done = 0, next = 0; done < count; done++) {
      ring[done & MASK] = get(container, keys[next]);
      if (++next === keys.length) next = 0;
    }
  }, job.duration);
  verify(before, getAll());
  return { time };
}

export async function transient(job) {
  const { contender, keys, verify, create } = await prepare(job);
  const container = await create();
  const get = contender.getTransient ?? contender.get;
  const [root] = keys;
  const direct = (count) => {
    for (let done = 0; done < count; done++) ring[done & MASK] = get(container, root);
  };
  const awaited = async (count) => {
    for (let done = 0; done < count; done++) ring[done & MASK] = await get(container, root);
  };
  const runBatch = contender.awaits?.includes('transient') ? awaited : direct;
  const time = await timePerOperation(runBatch, job.duration);
  await runBatch(2);
  verify([[0, ring[0]]], [[0, ring[1]]]);
  return { time };
}

export async function scope(job) {
  const { graph, contender, keys: allKeys, verify, create } = await prepare(job);
  const container = await create();
  const { open, getScoped, getAllScoped, close } = contender;
  const first = graph.findIndex(({ lifetime }) => lifetime === 'scoped');
  const keys = allKeys.slice(first);
  const direct = (count) => {
    for (let done = 0, slot = 0; done < count; done++) {
      const scope = open(container);
      for (let next = 0; next < keys.length; next++) ring[slot++ & MASK] = getScoped(scope, keys[next]);
      close(scope);
    }
  };
  const awaited = async (count) => {
    for (let done = 0, slot = 0; done < count; done++) {
      const scope = open(container);
      for (let next = 0; next < keys.length; next++) ring[slot++ & MASK] = await getScoped(scope, keys[next]);
      close(scope);
    }
  };
  const unrolled = (count) => {
    for (let done = 0; done < count; done++) {
      const scope = open(container);
      getAllScoped(scope, ring, done * keys.length, MASK);
      close(scope);
    }
  };
  const runTurn = getAllScoped ? unrolled : contender.awaits?.includes('scoped') ? awaited : direct;
  const time = await timeScopes(runTurn, job.duration);
  await runTurn(2);
  verify(...sessionsInRing(2, first, keys));
  return { time };
}

/** As `scope`, in each of several tenants in turn. */
export async function nested(job) {
  const { graph, contender, keys: allKeys, verifyTenants, create } = await prepare(job);
  const container = await create();
  const { open, openTenant, getScoped, getAllScoped, close } = contender;
  const tenants = times(TENANTS, () => openTenant(container));
  const first = graph.findIndex(({ lifetime }) => lifetime === 'scoped');
  const keys = allKeys.slice(first);
  const runTurn = (count) => {
    for (let done = 0, slot = 0; done < count; done++) {
      const scope = open(tenants[done % TENANTS]);
      if (getAllScoped) getAllScoped(scope, ring, done * keys.length, MASK);
      else for (let next = 0; next < keys.length; next++) ring[slot++ & MASK] = getScoped(scope, keys[next]);
      close(scope);
    }
  };
  const time = await timeScopes(runTurn, job.duration);
  // The last of these is the first tenant's second request.
  runTurn(TENANTS + 1);
  verifyTenants((request) => request % TENANTS, sessionsInRing(TENANTS + 1, first, keys));
  return { time };
}

function timeScopes(runTurn, duration) {
  return timePerOperation(async (count) => {
    for (let left = count; left > 0; left -= SCOPES_PER_TURN) await runTurn(Math.min(left, SCOPES_PER_TURN));
    await new Promise(setImmediate);
  }, duration);
}

const sessionsInRing = (count, first, keys) =>
  times(count, (request) => keys.map((_, index) => [first + index, ring[request * keys.length + index]]));

export async function start(job) {
  const { contender, keys, verify, create } = await prepare(job);
  const heapBefore = heapUsed();
  const startedAt = performance.now();
  const container = await create();
  const root = contender.get(container, keys[0]);
  const time = performance.now() - startedAt;
  const heap = heapUsed() - heapBefore;
  verify([[0, root]], [[0, contender.get(container, keys[0])]]);
  return { time, heap };
}
