import path from 'node:path';
import { Worker } from 'node:worker_threads';
import { ProgressLine, type ProgressSetup } from './progress-line.js';

let running: { readonly worker: Worker; readonly line: ProgressLine } | undefined;

/** Says what is going on, once the work has taken long enough. A thread does it, since a build seldom yields. */
export function startProgress({ quiet }: { readonly quiet?: boolean }): void {
  if (quiet || running) return;
  const workerData: ProgressSetup = {
    memory: new SharedArrayBuffer(8),
    columns: process.stderr.isTTY && process.env.TERM !== 'dumb' ? process.stderr.columns || 80 : undefined,
    startedAt: Date.now(),
  };
  const worker = new Worker(path.join(__dirname, 'progress-thread.js'), { workerData, execArgv: [], env: {} });
  // A build is none the worse for showing no progress.
  worker.on('error', () => undefined).unref();
  running = { worker, line: new ProgressLine(workerData.memory) };
}

export function showStep(step: string): void {
  running?.worker.postMessage(step);
}

/** Takes the progress line off the screen while something else is written. */
export function withoutProgress<T>(write: () => T): T {
  return running ? running.line.erased(write) : write();
}

export function stopProgress(): void {
  running?.line.close();
  running = undefined;
}
