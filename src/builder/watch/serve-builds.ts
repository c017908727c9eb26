import { lazy } from '../lazy-modules.js';
import path from 'node:path';
import { isEditorMode } from '../../support/editor-mode.js';
import { fail, portableFault, type Fault } from '../../support/fault.js';
import { keepCompiledCode } from '../../support/module-pack.js';
import type { Resource } from '../../support/resource.js';
import type { ContainerBuilder } from '../container-builder.js';
import { Entry } from '../entry.js';
import type { EntryOptions } from '../entry-options.js';
import { faultsOf, NEVER_SETTLES } from '../faults-of.js';
import { BuildMemory } from './build-memory.js';
import type { BuildInputs, BuildMessage, BuildResult, Reply } from './messages.js';

// The inside of a build process: it builds each time that it is asked to, and writes nothing.

/** What one kind of build process makes of an entry. */
export interface BuildJob<Request extends EntryOptions, Result extends BuildResult> {
  /** `open` gives the builder. Whatever this throws becomes the result's faults. */
  run(open: () => Promise<ContainerBuilder>, request: Request): Promise<Result>;
  /** Whether a result still holds after an edit that changes no fact, but may move lines. */
  outlastsIdleEdit(result: Partial<Result>): boolean;
  /** Runs once the result is sent. It may give more work, which is done unless another build is asked for soon. */
  afterwards?(result: Partial<Result>): Promise<(() => Promise<void>) | undefined>;
}

type AnyJob = BuildJob<EntryOptions, BuildResult>;

interface Attempt {
  readonly entry: Entry;
  readonly builder?: ContainerBuilder;
  readonly result: BuildResult;
}

/** How long nothing must have been asked before a job's spare work starts. */
const QUIET_MS = 400;

const usedBuilders = new WeakSet<ContainerBuilder>();
const memory = new BuildMemory();
let last: BuildResult | undefined;
let isListedFromSound = false;
let spareWork: (() => Promise<void>) | undefined;

export function serveBuilds<Request extends EntryOptions, Result extends BuildResult>(
  job: BuildJob<Request, Result>,
): void {
  let queue = Promise.resolve();
  let timer: NodeJS.Timeout | undefined;
  const enqueue = (work: () => Promise<void>): void => {
    clearTimeout(timer);
    queue = queue.then(async () => {
      // With nothing else to keep the process alive, "beforeExit" shows that the build can never finish.
      process.channel?.unref();
      spareWork = undefined;
      await work().catch((error) => abort(faultsOf(error)));
      process.channel?.ref();
      if (spareWork) timer = setTimeout(enqueue, QUIET_MS, spareWork);
    });
  };
  process.on('message', (message: Partial<BuildMessage> | null) => {
    if (message?.kiln === 'build') enqueue(() => build(job, message as BuildMessage));
  });
  process.once('beforeExit', () => abort([{ code: 'BUILD_FAILED', message: NEVER_SETTLES }]));
  process.on('uncaughtException', (error) => abort(faultsOf(error)));
  process.on('unhandledRejection', (error) => abort(faultsOf(error)));
  process.once('disconnect', stopNow);
}

export function tell(news: unknown): Promise<void> {
  return send({ kiln: 'news', news });
}

async function build(job: AnyJob, { request, changed, written, unsaved }: BuildMessage): Promise<void> {
  memory.setUnsaved(new Map(unsaved));
  if (!mayDifferAfter(changed, written) && last && job.outlastsIdleEdit(last)) {
    await sendResult(last);
    return send({ kiln: 'inputs' });
  }
  let attempt = await attemptBuild(job, request);
  if (attempt && !memory.endBuild()) {
    memory.forgetAll();
    attempt = await attemptBuild(job, request);
    memory.endBuild();
  }
  if (!attempt) return send({ kiln: 'spent' });
  const { result } = attempt;
  if (!last) keepCompiledCode();
  // A build with faults may have stopped short of some inputs, so its list is of use only to another such build.
  const isSound = result.faults.length === 0;
  const hasSameInputs = memory.hasReadNothingNew && (isListedFromSound || !isSound) && !isSpoilt(attempt);
  if (!hasSameInputs) isListedFromSound = isSound;
  await sendResult((last = result));
  spareWork = await job.afterwards?.(result);
  await send({ kiln: 'inputs', inputs: hasSameInputs ? undefined : await inputsOf(attempt) });
  memory.noteInputsListed();
}

function mayDifferAfter(changed: readonly string[], written: readonly string[]): boolean {
  try {
    return memory.takeChanges(changed, written);
  } catch {
    // Such as the end of the compiler's process. If it lasts, the build reports it.
    memory.forgetAll();
    return true;
  }
}

/** Gives nothing if an earlier build has used the process up. */
async function attemptBuild(job: AnyJob, request: EntryOptions): Promise<Attempt | undefined> {
  const entry = new Entry(request);
  let builder: ContainerBuilder | undefined;
  const open = async (): Promise<ContainerBuilder> => {
    builder = await entry.open();
    // A config file that makes its builder at the top level has only one to give.
    if (usedBuilders.has(builder)) fail('BUILDER_FROZEN', 'This builder has compiled.');
    usedBuilders.add(builder);
    return builder;
  };
  const result = await job.run(open, request).catch((error: unknown) => ({ faults: faultsOf(error) }));
  return last && result.faults.some(({ code }) => code === 'BUILDER_FROZEN') ? undefined : { entry, builder, result };
}

function buildersOf({ entry, builder }: Attempt): ContainerBuilder[] {
  return [...new Set([entry.ownBuilder, builder ?? entry.ownBuilder])];
}

/**
 * Node remembers an import that failed. And a config function that throws takes its builder with it, and so the list of
 * the files that it ran.
 */
function isSpoilt(attempt: Attempt): boolean {
  return !attempt.builder || buildersOf(attempt).some(({ build }) => build.reflection().importer.hasFailed);
}

async function inputsOf(attempt: Attempt): Promise<BuildInputs> {
  const resources = attempt.result.faults.flatMap(({ location }): Resource[] =>
    location?.file ? [{ kind: 'file', path: path.resolve(location.file) }] : [],
  );
  const builders = buildersOf(attempt);
  for (const builder of builders) {
    for (const resource of await builder.getResources()) if (resource.kind !== 'custom') resources.push(resource);
  }
  const filesRun = builders.flatMap(({ build }) => {
    const { importer, running } = build.reflection();
    const imported = lazy.filesUsed().filesRun(build.reflection());
    // For an editor, a script's imports of services do not run.
    const tried = new Set(importer.modules);
    return isEditorMode() ? imported.filter((file) => tried.has(file) || running.has(file)) : imported;
  });
  return { resources, filesRun, canBuildAgain: filesRun.length === 0 || !isSpoilt(attempt) };
}

function sendResult(result: BuildResult): Promise<void> {
  return send({ kiln: 'result', result: { ...result, faults: result.faults.map(portableFault) } });
}

function send(reply: Reply): Promise<void> {
  return new Promise((resolve) => process.send!(reply, () => resolve()));
}

/** The watcher starts a new process for the next build. */
function abort(faults: readonly Fault[]): void {
  void sendResult({ faults }).then(stopNow);
}

/** Skips the exit handlers of the project's modules, which might never return. */
function stopNow(): void {
  process.kill(process.pid, 'SIGKILL');
}
