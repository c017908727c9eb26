import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { appClassSource, appGraph, FEATURE_SIZE, FOUR_SERVICES } from '../app.js';
import { cpuMeter, residentBytes } from '../process-tree.js';
import { kilnCommand } from '../processes.js';
import { formatBytes } from '../report/figures.js';
import { MEMORY_WINDOWS } from '../sizes.js';
import { median } from './timing.js';
import * as verify from './verifying.js';

const OUTPUT = 'src/container.gen.ts';
export const PATIENCE = 60_000;
/** The watcher is at rest once it has used under `RESTING_CPU` milliseconds of a `PAUSE`. */
const PAUSE = 200;
const RESTING_CPU = 4;
/** The collectors move the total by several percent. A leak of 200 kB for each rebuild would pass this in a full run. */
const MOST_MEMORY_GROWTH = 40e6;

/** Calls `work` while `kiln dump --watch` runs, after its first dump. */
export async function withWatcher({ dir, kilnDir }, work) {
  fs.rmSync(path.join(dir, OUTPUT), { force: true });
  const args = [kilnCommand(kilnDir), 'dump', 'services.yaml', '--out', OUTPUT, '--watch'];
  const child = spawn(process.execPath, args, { cwd: dir, stdio: ['ignore', 'pipe', 'pipe'] });
  const exited = once(child, 'exit');
  let said = '';
  for (const stream of [child.stdout, child.stderr]) stream.setEncoding('utf8').on('data', (text) => (said += text));

  /** Waits for the line that ends a build, and for the dump to have changed or not, as is due. */
  async function reportAfter(edit, changesDump) {
    const read = () => fs.existsSync(path.join(dir, OUTPUT)) && fs.readFileSync(path.join(dir, OUTPUT), 'utf8');
    const before = read();
    const startedAt = performance.now();
    said = '';
    edit();
    const line = changesDump ? /Wrote .*Watching for changes/ : /Watching for changes/;
    while (!line.test(said)) {
      const hasEnded = child.exitCode !== null || said.includes('The build failed');
      assert.ok(!hasEnded && performance.now() - startedAt < PATIENCE, `The watcher did not build. It said:\n${said}`);
      await sleep(2);
    }
    const clock = performance.now() - startedAt;
    assert.equal(read() !== before, changesDump, `The dump ${changesDump ? 'did not change' : 'changed'}.`);
    return clock;
  }

  /** Waits for a build to fail with a fault that has this word. */
  async function faultAfter(edit, word) {
    const startedAt = performance.now();
    said = '';
    edit();
    while (!(said.includes('The build failed') && said.includes(word))) {
      const isWaiting = child.exitCode === null && performance.now() - startedAt < PATIENCE;
      assert.ok(isWaiting, `The watcher did not report "${word}". It said:\n${said}`);
      await sleep(2);
    }
    return performance.now() - startedAt;
  }

  try {
    await reportAfter(() => {}, true);
    return await work({ pid: child.pid, reportAfter, faultAfter });
  } finally {
    child.kill();
    await exited;
  }
}

/** By renaming, since a watcher that saw the file half written would build twice. */
export function save(dir, file, text) {
  fs.writeFileSync(`${dir}.edit`, text);
  fs.renameSync(`${dir}.edit`, path.join(dir, file));
}

function writeClass(dir, graph, one, change = (source) => source) {
  save(dir, `src/${one.module}.ts`, change(appClassSource(graph, one)));
}

/** The watcher goes on working after it has reported, and that work belongs to the edit. */
export async function cpuAtRest(meter) {
  const deadline = performance.now() + PATIENCE;
  for (let before = meter(); performance.now() < deadline;) {
    await sleep(PAUSE);
    const now = meter();
    if (now - before < RESTING_CPU) return now;
    before = now;
  }
  throw new Error('The processes do not come to rest.');
}

/** Times edits of a constructor, and of a method's body, in App(N). */
export async function rebuild({ dir, kilnDir, edits, countsCpu }) {
  const graph = appGraph(FEATURE_SIZE);
  const leaf = graph[FEATURE_SIZE - 1];
  const editConstructor = (edit) => {
    leaf.needs = [FEATURE_SIZE + (edit % 5)];
    writeClass(dir, graph, leaf);
  };
  const editBody = (edit) => writeClass(dir, graph, leaf, (source) => source.replace('next / 2', `next / ${edit + 2}`));
  editConstructor(0);

  return withWatcher({ dir, kilnDir }, async ({ pid, reportAfter }) => {
    const meter = countsCpu ? cpuMeter(pid) : () => 0;
    let spent = await cpuAtRest(meter);
    const figures = {};
    for (const [name, change] of Object.entries({ wiring: editConstructor, body: editBody })) {
      const [times, clocks] = [[], []];
      for (let edit = 1; edit <= edits; edit++) {
        clocks.push(await reportAfter(() => change(edit), name === 'wiring'));
        const before = spent;
        spent = await cpuAtRest(meter);
        times.push(spent - before);
      }
      figures[`${name}Time`] = median(countsCpu ? times : clocks);
      figures[`${name}Clock`] = median(clocks);
    }
    await verify.app({ dir, output: OUTPUT, graph });
    return figures;
  });
}

/** Fails if the memory of the watcher's processes grows over a series of edits that each change the wiring. */
export async function memory({ dir, rebuilds }) {
  const graph = structuredClone(FOUR_SERVICES);
  const [handler] = graph;
  writeClass(dir, graph, handler);

  return withWatcher({ dir }, async ({ pid, reportAfter }) => {
    const sizes = [];
    while (sizes.length < rebuilds) {
      handler.needs.reverse();
      // No two versions of the file are alike, so that whatever is kept for each version shows.
      await reportAfter(() => writeClass(dir, graph, handler, (source) => `// ${sizes.length}\n${source}`), true);
      sizes.push(residentBytes(pid));
    }
    await verify.fourServices({ dir, output: OUTPUT, graph });
    const [early, late] = MEMORY_WINDOWS.map(([from, to]) => median(sizes.slice(from * rebuilds, to * rebuilds)));
    assert.ok(
      late - early < MOST_MEMORY_GROWTH,
      `The watcher grew from ${formatBytes(early)} to ${formatBytes(late)}.`,
    );
    return { early, late };
  });
}
