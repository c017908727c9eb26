import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { HAS_PROCESS_TABLE } from './process-tree.js';
import { BENCH_DIR, KILN_DIR, readJson } from './workspace.js';

export const BUILD_TIMEOUT = 300;

/** The script of the `kiln` command. */
export const kilnCommand = (kilnDir = KILN_DIR) => path.join(kilnDir, readJson(kilnDir, 'package.json').bin.kiln);

/** The native executable, without the Node script that would start it. */
export function tscCommand() {
  const typescript = fs.realpathSync(path.join(KILN_DIR, 'node_modules/typescript/package.json'));
  const native = createRequire(typescript).resolve(
    `@typescript/typescript-${process.platform}-${process.arch}/package.json`,
  );
  return path.join(path.dirname(native), 'lib', process.platform === 'win32' ? 'tsc.exe' : 'tsc');
}

/** Extra certificates add 0.1 s to each start of Node 20, which would flatter every ratio of whole processes. */
const ENVIRONMENT = { ...process.env, NODE_ENV: 'production', NODE_EXTRA_CA_CERTS: undefined };
const SPAWNING = { encoding: 'utf8', env: ENVIRONMENT, killSignal: 'SIGKILL', maxBuffer: 2 ** 28 };

function failureOf({ status, signal, stdout, stderr }) {
  if (/heap out of memory/.test(stderr)) return { failure: 'out of memory' };
  return { failure: 'crashed', detail: `${signal ?? `exit ${status}`}: ${(stderr + stdout).slice(0, 2000)}` };
}

/** Returns `{ time, stdout }` or `{ failure, detail? }`. The time is that of the whole process, by the clock. */
function run([command, ...args], cwd, timeoutSeconds) {
  const startedAt = performance.now();
  const ended = spawnSync(command, args, { ...SPAWNING, cwd, timeout: timeoutSeconds * 1000 });
  const time = performance.now() - startedAt;
  if (ended.error?.code === 'ETIMEDOUT') return { failure: `over ${timeoutSeconds} s` };
  if (ended.error) throw ended.error;
  return ended.status === 0 ? { time, stdout: ended.stdout } : failureOf(ended);
}

export const runNode = (args, cwd, timeoutSeconds) => run([process.execPath, ...args], cwd, timeoutSeconds);

function runUnderReaper(words, cwd, timeoutSeconds) {
  const args = [path.join(BENCH_DIR, 'src/workers/reaper.py'), String(timeoutSeconds), ...words];
  const ended = spawnSync('python3', args, { ...SPAWNING, cwd, stdio: ['ignore', 'pipe', 'pipe', 'pipe'] });
  if (ended.error) return { failure: 'crashed', detail: ended.error.message };
  if (ended.status !== 0) return failureOf(ended);
  const { cpu, clock, memory, status, isTimedOut } = JSON.parse(ended.output[3]);
  if (isTimedOut) return { failure: `over ${timeoutSeconds} s` };
  return status === 0 ? { time: cpu, clock, memory } : failureOf({ ...ended, status });
}

let countsCpu;

/** Whether this system can tell the CPU time and the memory of all the processes of a build. */
export function canCountCpu() {
  return (countsCpu ??= HAS_PROCESS_TABLE && !runUnderReaper([process.execPath, '--version'], BENCH_DIR, 10).failure);
}

/**
 * Runs a build, and returns `{ time, clock, memory }` or a failure. `time` is the CPU time of all its processes, and
 * `memory` the sum of their peaks. Where those cannot be counted, `time` is by the clock too, and there is no `memory`.
 */
export function measureBuild(words, cwd) {
  if (canCountCpu()) return runUnderReaper(words, cwd, BUILD_TIMEOUT);
  const outcome = run(words, cwd, BUILD_TIMEOUT);
  return outcome.failure ? outcome : { time: outcome.time, clock: outcome.time };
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

export function commandLine(dir, args, command = 'node') {
  const quote = (word) => (/^[\w./-]+$/.test(word) ? word : `'${word}'`);
  return `cd ${quote(dir)} && ${[command, ...args].map(quote).join(' ')}`;
}
