import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { BENCH_DIR, KILN_DIR, readJson } from './workspace.js';

export const BUILD_TIMEOUT = 300;

/** The script of the `kiln` command. */
export const kilnCommand = (kilnDir = KILN_DIR) => path.join(kilnDir, readJson(kilnDir, 'package.json').bin.kiln);

/** Runs Node, and returns `{ time, stdout }` or `{ failure, detail? }`. The time is that of the whole process. */
export function runNode(args, cwd, timeoutSeconds, env = {}) {
  const startedAt = performance.now();
  const { error, status, signal, stdout, stderr } = spawnSync(process.execPath, args, {
    cwd,
    encoding: 'utf8',
    env: { ...process.env, NODE_ENV: 'production', ...env },
    timeout: timeoutSeconds * 1000,
    killSignal: 'SIGKILL',
    maxBuffer: 2 ** 28,
  });
  const time = performance.now() - startedAt;
  if (error?.code === 'ETIMEDOUT') return { failure: `over ${timeoutSeconds} s` };
  if (error) throw error;
  if (status === 0) return { time, stdout };
  if (/heap out of memory/.test(stderr)) return { failure: 'out of memory' };
  return { failure: 'crashed', detail: `${signal ?? `exit ${status}`}: ${(stderr + stdout).slice(0, 2000)}` };
}

export function dump(dir, input, output, flags = [], kilnDir = KILN_DIR) {
  return runNode([kilnCommand(kilnDir), 'dump', input, '--out', output, ...flags], dir, BUILD_TIMEOUT);
}

/** A job for a fresh process, which calls the export `measure` of `workers/<worker>.js`. */
export function workerJob(job, timeoutSeconds) {
  const args = ['--expose-gc', path.join(BENCH_DIR, 'src/workers/main.js'), JSON.stringify(job)];
  return {
    command: commandLine(job.dir, args),
    sample() {
      const outcome = runNode(args, job.dir, timeoutSeconds);
      if (outcome.failure) return outcome;
      const lastLine = outcome.stdout.trim().split('\n').at(-1);
      return lastLine ? JSON.parse(lastLine) : { failure: 'crashed', detail: 'It printed nothing.' };
    },
  };
}

export function commandLine(dir, args) {
  const quote = (word) => (/^[\w./-]+$/.test(word) ? word : `'${word}'`);
  return `cd ${quote(dir)} && node ${args.map(quote).join(' ')}`;
}
