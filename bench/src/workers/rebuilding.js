import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { appClassSource, appGraph, FEATURE_SIZE } from '../app.js';
import { kilnCommand } from '../processes.js';
import { median } from './timing.js';
import { app as verifyApp } from './verifying.js';

const OUTPUT = 'src/container.gen.ts';
const POLL_INTERVAL = 4;
const PATIENCE = 60_000;
/** As after a person's edit, the watcher has finished with one change before the next. */
const PAUSE = 400;

/** Times the first dump of `kiln dump --watch`, and then each edit of a constructor until the dump has changed. */
export async function rebuild({ dir, edits }) {
  const dumpFile = path.join(dir, OUTPUT);
  const graph = appGraph(FEATURE_SIZE);
  const leaf = graph[FEATURE_SIZE - 1];
  const giveLeafCore = (core) => {
    leaf.needs = [FEATURE_SIZE + core];
    fs.writeFileSync(path.join(dir, `src/${leaf.module}.ts`), appClassSource(graph, leaf));
  };
  giveLeafCore(0);
  fs.rmSync(dumpFile, { force: true });

  const args = [kilnCommand(), 'dump', 'services.yaml', '--out', OUTPUT, '--watch'];
  const watcher = spawn(process.execPath, args, { cwd: dir, stdio: 'ignore' });
  const exited = once(watcher, 'exit');
  try {
    const first = await timeUntilChanged(dumpFile, watcher, () => {});
    const times = [];
    for (let edit = 1; edit <= edits; edit++) {
      await sleep(PAUSE);
      times.push(await timeUntilChanged(dumpFile, watcher, () => giveLeafCore(edit % 5)));
    }
    await verifyApp({ dir, output: OUTPUT, graph });
    return { first, time: median(times) };
  } finally {
    watcher.kill();
    await exited;
  }
}

async function timeUntilChanged(file, watcher, cause) {
  const writtenAt = () => fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs;
  const read = () => writtenAt() && fs.readFileSync(file, 'utf8');
  const before = { writtenAt: writtenAt(), text: read() };
  const startedAt = performance.now();
  cause();
  while (writtenAt() === before.writtenAt || read() === before.text) {
    if (watcher.exitCode !== null) throw new Error(`kiln dump --watch exited with ${watcher.exitCode}.`);
    if (performance.now() - startedAt > PATIENCE) throw new Error('kiln dump --watch did not write the dump.');
    await sleep(POLL_INTERVAL);
  }
  return performance.now() - startedAt;
}
