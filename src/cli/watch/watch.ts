import { fork } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { isTemporary, writeAtomically } from '../../cache/write-atomically.js';
import { matchFiles } from '../../support/glob.js';
import type { Resource } from '../../support/resource.js';
import type { DumpCommandOptions as DumpOptions } from '../commands/dump.js';
import type { Dump } from '../../builder/render-dump.js';
import { writtenText } from '../dump-files.js';
import { CONFIG_FILES } from '../../builder/entry-options.js';
import { reportError } from '../report.js';
import { stderr, stdout } from '../terminal.js';
import type { BuildResult } from './build-once.js';
import { Snapshot } from './snapshot.js';

const POLL_MS = 200;
/** Lets an editor, or git, finish saving several files. */
const SETTLE_MS = 50;
const SOURCES = '**/*.{yaml,yml,xml,xsd,json,ts,mts,cts,tsx,js,mjs,cjs,jsx}';
const NOT_SOURCES = ['**/node_modules/**'];

/** Dumps, and dumps again after each change, until it is told to stop. */
export async function watch(options: DumpOptions): Promise<number> {
  const stop = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, () => stop.abort());
  const outputs = new Set([path.resolve(options.out)]);
  const isOutput = (file: string): boolean => outputs.has(file) || isTemporary(file);
  const entries = (options.entry === undefined ? CONFIG_FILES : [options.entry]).map(fileResource);

  let known: readonly Resource[] = entries;
  while (!stop.signal.aborted) {
    const startedAt = Date.now();
    const before = new Snapshot(known, isOutput);
    const result = await buildInChild(options, before, stop.signal);
    if (!result) continue;
    const { dump, resources } = result;
    for (const [file] of dump?.files ?? []) outputs.add(file);
    if (fs.existsSync(options.out)) outputs.add(fs.realpathSync(options.out));

    // A failed build may not have reached all that the last one read.
    const inputs = new Snapshot([...(dump ? entries : known), ...resources], isOutput);
    known = inputs.resources;
    const isBehind = inputs.differsFrom(before, startedAt);
    const isWritten = dump !== undefined && write(dump);
    const others = new Snapshot(isWritten ? dump.files.map(([file]) => existence(file)) : wholeProject(), isOutput);
    if (isWritten) stdout.line(`${clock()} ${writtenText(dump)} Watching for changes.`);
    else stderr.line(`${clock()} The build failed, and the output is left as it was. Watching for changes.`);
    if (!isBehind) await changeIn([inputs, others], stop.signal);
    await sleep(SETTLE_MS);
  }
  return 0;
}

/** A process of its own has no stale module. Gives nothing if a change, or a signal, made the build pointless. */
async function buildInChild(
  options: DumpOptions,
  inputs: Snapshot,
  stop: AbortSignal,
): Promise<BuildResult | undefined> {
  const child = fork(path.join(__dirname, 'build-once.js'), [JSON.stringify(options)], {
    serialization: 'advanced',
    stdio: ['ignore', 'inherit', 'inherit', 'ipc'],
  });
  let result: BuildResult = { resources: [] };
  const ended = new AbortController();
  // The project's modules can send messages too, as those written for a process manager do.
  child.on('message', (message: Partial<BuildResult> | null) => {
    if (Array.isArray(message?.resources)) result = message as BuildResult;
  });
  child.once('close', () => ended.abort()).once('error', (error) => ended.abort(reportError(error)));

  await changeIn([inputs], AbortSignal.any([stop, ended.signal]));
  if (ended.signal.aborted && !stop.aborted) return result;
  child.kill('SIGKILL');
  return undefined;
}

async function changeIn(snapshots: readonly Snapshot[], signal: AbortSignal): Promise<void> {
  for (let pause = POLL_MS; ;) {
    await sleep(pause, undefined, { signal }).catch(() => undefined);
    const start = performance.now();
    if (signal.aborted || snapshots.some((snapshot) => snapshot.hasChanged())) return;
    // However large the project, looking takes no more than a twentieth of a core.
    pause = Math.max(POLL_MS, 20 * (performance.now() - start));
  }
}

function write(dump: Dump): boolean {
  try {
    writeAtomically(new Map(dump.files));
    return true;
  } catch (error) {
    reportError(error);
    return false;
  }
}

/** What mends a failed build may be a file that it never found. */
function wholeProject(): Resource[] {
  const base = process.cwd();
  const files = matchFiles(base, SOURCES, NOT_SOURCES).map(fileResource);
  return [{ kind: 'glob', base, pattern: SOURCES, exclude: NOT_SOURCES }, ...files];
}

function fileResource(file: string): Resource {
  return { kind: 'file', path: path.resolve(file) };
}

function existence(file: string): Resource {
  return { kind: 'existence', path: file };
}

function clock(): string {
  return `[${new Date().toTimeString().slice(0, 8)}]`;
}
