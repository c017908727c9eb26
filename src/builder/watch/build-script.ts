import { lazy } from '../lazy-modules.js';
import path from 'node:path';
import { portableFault, type Fault } from '../../support/fault.js';
import { keepCompiledCode } from '../../support/module-pack.js';
import type { Resource } from '../../support/resource.js';
import type { ContainerBuilder } from '../container-builder.js';
import { Entry } from '../entry.js';
import { faultsOf, NEVER_SETTLES } from '../faults-of.js';
import { renderDump, type DumpRequest } from '../render-dump.js';
import { BuildMemory } from './build-memory.js';
import type { BuildInputs, BuildMessage, BuildResult, Reply } from './messages.js';

// The script of a build process: it builds each time that it is asked to, and writes nothing.

const usedBuilders = new WeakSet<ContainerBuilder>();
const memory = new BuildMemory();
let last: BuildResult | undefined;

interface Attempt {
  readonly entry: Entry;
  readonly builder?: ContainerBuilder;
  readonly result: BuildResult;
}

async function build({ request, changed, written }: BuildMessage): Promise<void> {
  const mayDiffer = mayDifferAfter(changed, written);
  // A fault or a warning shows a line, which any edit may move.
  if (!mayDiffer && last?.dump?.missingCode.length === 0) {
    await sendResult(last);
    return send({ kiln: 'inputs' });
  }
  let attempt = await attemptBuild(request);
  if (attempt && !memory.endBuild()) {
    memory.forgetAll();
    attempt = await attemptBuild(request);
    memory.endBuild();
  }
  if (!attempt) return send({ kiln: 'spent' });
  const { entry, builder, result } = attempt;
  if (!last) keepCompiledCode();
  const hasSameInputs = memory.hasReadNothingNew && last?.dump && result.dump;
  await sendResult((last = result));
  await send({ kiln: 'inputs', inputs: hasSameInputs ? undefined : await inputsOf(entry, builder, result.faults) });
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
async function attemptBuild(request: DumpRequest): Promise<Attempt | undefined> {
  const entry = new Entry(request);
  let builder: ContainerBuilder | undefined;
  try {
    builder = await entry.open();
    // A config file that makes its builder at the top level has only one to give.
    if (usedBuilders.has(builder)) return undefined;
    usedBuilders.add(builder);
    await send({ kiln: 'step', step: 'Compiling' });
    return { entry, builder, result: { dump: await renderDump(builder, request), faults: [] } };
  } catch (error) {
    const faults = faultsOf(error);
    return last && faults.some(({ code }) => code === 'BUILDER_FROZEN')
      ? undefined
      : { entry, builder, result: { faults } };
  }
}

async function inputsOf(
  entry: Entry,
  opened: ContainerBuilder | undefined,
  faults: readonly Fault[],
): Promise<BuildInputs> {
  const resources = faults.flatMap(({ location }): Resource[] =>
    location?.file ? [{ kind: 'file', path: path.resolve(location.file) }] : [],
  );
  const builders = [...new Set([entry.ownBuilder, opened ?? entry.ownBuilder])];
  for (const builder of builders) {
    for (const resource of await builder.getResources()) if (resource.kind !== 'custom') resources.push(resource);
  }
  const filesRun = builders.flatMap(({ build }) => lazy.filesUsed().filesRun(build.reflection()));
  // Node remembers an import that failed. And a config function that throws takes its builder with it, and so the
  // list of the files that it ran.
  const hasFailedImport = faults.some(({ code }) => code === 'IMPORT_FAILED' || code === 'MODULE_NOT_FOUND');
  const canBuildAgain = filesRun.length === 0 || (opened !== undefined && !hasFailedImport);
  return { resources, filesRun, canBuildAgain };
}

function sendResult({ dump, faults }: BuildResult): Promise<void> {
  return send({ kiln: 'result', result: { dump, faults: faults.map(portableFault) } });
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

process.on('message', (message: Partial<BuildMessage> | null) => {
  if (message?.kiln !== 'build') return;
  // With nothing else to keep the process alive, "beforeExit" shows that the build can never finish.
  process.channel?.unref();
  build(message as BuildMessage).then(
    () => process.channel?.ref(),
    (error) => abort(faultsOf(error)),
  );
});
process.once('beforeExit', () => abort([{ code: 'BUILD_FAILED', message: NEVER_SETTLES }]));
process.on('uncaughtException', (error) => abort(faultsOf(error)));
process.on('unhandledRejection', (error) => abort(faultsOf(error)));
process.once('disconnect', stopNow);
