import { parentPort, workerData } from 'node:worker_threads';
import { ProgressLine, type ProgressSetup } from './progress-line.js';

const FRAMES = '|/-\\';
const TERMINAL = { quietMs: 1000, everyMs: 120 };
const LOG = { quietMs: 3000, everyMs: 10_000 };

const { memory, columns, startedAt } = workerData as ProgressSetup;
const { quietMs, everyMs } = columns ? TERMINAL : LOG;
const line = new ProgressLine(memory);
let step = 'Loading the config';
let frame = 0;

function tick(): void {
  const text = `${step}... ${Math.round((Date.now() - startedAt) / 1000)} s`;
  if (columns) line.draw(`${FRAMES[frame++ % FRAMES.length]} ${text}`.slice(0, columns - 1), false);
  else line.draw(text, true);
  setTimeout(tick, everyMs);
}

parentPort!.on('message', (next: string) => (step = next));
setTimeout(tick, Math.max(0, startedAt + quietMs - Date.now()));
