import { createRequire } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';

const BATCHES = 15;

export function median(numbers) {
  const sorted = numbers.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The median time of one operation. `runBatch(count)` does `count` of them. Warming up takes as long again. */
export async function timePerOperation(runBatch, duration) {
  const time = async (count) => {
    const start = performance.now();
    await runBatch(count);
    return performance.now() - start;
  };
  let count = 1;
  const warmAt = performance.now() + duration;
  for (let sized = false; !sized || performance.now() < warmAt;) {
    sized = (await time(count)) >= duration / BATCHES / 2;
    if (!sized) count *= 2;
  }
  const times = [];
  while (times.length < BATCHES) times.push((await time(count)) / count);
  return median(times);
}

export function heapUsed() {
  globalThis.gc();
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}

export const requireFrom = (dir) => createRequire(path.join(dir, 'package.json'));

export const loadModule = (dir, name) => import(pathToFileURL(path.resolve(dir, name)).href);

export function shuffled(items) {
  const ranked = items.map((item) => ({ item, rank: Math.random() }));
  return ranked.sort((a, b) => a.rank - b.rank).map(({ item }) => item);
}
