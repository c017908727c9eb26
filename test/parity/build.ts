import { execFileSync, fork } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import type { Fault } from 'kiln-di';
import { BIN, startNode } from '../support/cli.js';
import { project, ROOT, writeFiles } from '../support/project.js';
import { TSC, type Mode } from '../types/wire.js';
import type { Outcome, Subject } from './subject.js';

/** How long a build may take, on a busy machine, before it is held to spin. A batch has hundreds of cases. */
const patienceFor = ({ isBatch }: Job) => (isBatch ? 300_000 : 30_000);

/** A subject on disk. */
type Job = Omit<Subject, 'files'> & { dir: string; cwd: string; out: string };
type RawOutcome = Omit<Outcome, 'faults' | 'warnings'> & { faults: Fault[]; warnings: Fault[] };

const crashed = (crash: string): RawOutcome => ({ crash, faults: [], warnings: [], ran: [] });

/** Builds a fresh copy of each subject. The outcomes are in the order of the subjects. */
export async function buildAll(subjects: Subject[], mode: Mode): Promise<Outcome[]> {
  const root = project();
  const jobs = subjects.map((subject, at) => layOut(subject, path.join(root, `project${at}`)));
  const outcomes = new Map<Job, RawOutcome>();
  // A build that crashes or spins takes its process with it, and the next process goes on after it.
  const due = () => jobs.filter((job) => !job.byCommand && !outcomes.has(job));
  while (due().length > 0) await buildInOneProcess(due(), mode, root, outcomes);
  for (const job of jobs.filter(({ byCommand }) => byCommand)) outcomes.set(job, await buildByCommand(job, mode));
  return jobs.map((job) => withoutFolder(outcomes.get(job)!, job.dir));
}

function layOut({ files, ...subject }: Subject, dir: string): Job {
  writeFiles(dir, files);
  for (const [link, target] of Object.entries(subject.links ?? {})) {
    fs.mkdirSync(path.dirname(path.join(dir, link)), { recursive: true });
    fs.symlinkSync(path.resolve(dir, target), path.join(dir, link), 'junction');
  }
  if (subject.compiled) execFileSync(process.execPath, [...TSC, '-p', subject.compiled], { cwd: dir });
  return { out: 'container.gen.ts', ...subject, dir, cwd: path.join(dir, subject.cwd ?? '.') };
}

function buildInOneProcess(jobs: Job[], mode: Mode, root: string, outcomes: Map<Job, RawOutcome>): Promise<void> {
  const jobsFile = path.join(root, 'jobs.json');
  fs.writeFileSync(jobsFile, JSON.stringify(jobs));
  const child = fork(path.join(__dirname, 'build-jobs.js'), [mode, jobsFile], {
    cwd: ROOT,
    env: { PATH: process.env.PATH },
    execArgv: [],
    stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
  });
  const waiting = [...jobs];
  let stderr = '';
  const giveUp = () => {
    stderr += 'The build did not finish in time.';
    child.kill('SIGKILL');
  };
  let guard = setTimeout(giveUp, patienceFor(waiting[0]!));
  child.stderr!.on('data', (text) => (stderr += text));
  child.on('message', (outcome: RawOutcome) => {
    outcomes.set(waiting.shift()!, outcome);
    clearTimeout(guard);
    if (waiting[0]) guard = setTimeout(giveUp, patienceFor(waiting[0]));
    else child.kill();
  });
  return new Promise((resolve) =>
    child.on('close', () => {
      clearTimeout(guard);
      if (waiting[0]) outcomes.set(waiting[0], crashed(`The process ended. ${stderr}`));
      resolve();
    }),
  );
}

async function buildByCommand({ dir, cwd, entries, environment, out }: Job, mode: Mode): Promise<RawOutcome> {
  const report = `${dir}.loaded.json`;
  const options = [
    ...entries,
    mode === 'read' ? '--no-import-services' : '--import-services',
    ...(environment ? ['--env', environment] : []),
  ];
  const preload = ['--require', path.join(__dirname, 'loaded-modules.js')];
  const lint = await startNode(cwd, [BIN, 'lint', ...options, '--json']).ended;
  if (!lint.stdout.startsWith('{')) return crashed(lint.stderr);
  const found = JSON.parse(lint.stdout);
  const [faults, warnings] = [found.faults, found.warnings].map((each) =>
    each.map(({ code, message, file, line, column }) => ({ code, message, location: { file, line, column } })),
  );
  const dump = await startNode(cwd, [...preload, BIN, 'dump', ...options, '--out', out], { KILN_TEST_LOADED: report })
    .ended;
  if (dump.status !== 0 && faults.length === 0) return crashed(dump.stderr);
  return {
    dump: dump.status === 0 ? fs.readFileSync(path.join(cwd, out), 'utf8') : undefined,
    faults,
    warnings,
    ran: JSON.parse(fs.readFileSync(report, 'utf8')),
  };
}

function withoutFolder({ dump, faults, warnings, ran, crash }: RawOutcome, dir: string): Outcome {
  const relative = (text: string) => text.replaceAll(dir + path.sep, '').replaceAll(dir, '.');
  const show = (found: Fault[]) =>
    found
      .filter(({ code }) => code !== 'MODULE_IMPORTED')
      .map(({ code, location: at, message }) => relative(`${code} ${at?.file}:${at?.line}:${at?.column} ${message}`));
  return { dump, faults: show(faults), warnings: show(warnings), ran: ran.map(relative), crash };
}
