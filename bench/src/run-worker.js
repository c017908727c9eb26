import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { BENCH_DIR } from './workspace.js';

export const workerArguments = (job) => [
  '--expose-gc',
  path.join(BENCH_DIR, 'src/workers/main.js'),
  JSON.stringify(job),
];

/** Runs one job in a fresh process. Returns its measurements, or `{ failure, detail? }`. */
export function runWorker(job, timeoutSeconds) {
  const { error, status, signal, stdout, stderr } = spawnSync(process.execPath, workerArguments(job), {
    cwd: job.dir,
    encoding: 'utf8',
    env: { ...process.env, NODE_ENV: 'production' },
    timeout: timeoutSeconds * 1000,
    killSignal: 'SIGKILL',
  });
  if (error?.code === 'ETIMEDOUT') return { failure: `over ${timeoutSeconds} s` };
  if (error) throw error;
  if (status === 0 && stdout.trim()) return JSON.parse(stdout.trim().split('\n').at(-1));
  if (/heap out of memory/.test(stderr)) return { failure: 'out of memory' };
  return { failure: 'crashed', detail: `${signal ?? `exit ${status}`}: ${stderr.slice(0, 2000)}` };
}
