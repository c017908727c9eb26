import fs from 'node:fs';
import path from 'node:path';
import type { API, CompilerOptions, ModuleResolver, Program, Snapshot } from 'typescript/sync';
import type { ModuleResolutionEntry } from 'typescript/proto';
import { nativeRequire, processGlobals } from '../support/outside-sandbox.js';
import { compilerFailure } from './compiler-failure.js';
import { FifoTransport } from './fifo-transport.js';
import { ts } from './typescript.js';

/** A program that is kept between builds, so that the compiler parses only what has changed. */
interface KeptProgram {
  readonly snapshot: Snapshot;
  readonly program: Program;
  readonly resolver?: ModuleResolver;
}

interface Running {
  readonly api: API;
  readonly programs: Map<string, KeptProgram>;
  readonly resolvers: Map<string, ModuleResolver>;
}

export interface ProgramRequest {
  readonly roots: readonly string[];
  readonly options: CompilerOptions;
  /** Imports that resolve otherwise than `options` say. */
  readonly resolutions?: ModuleResolutionEntry[];
  /** Files that exist only in memory. */
  readonly files?: Record<string, string>;
  /** Whether to look at the disk again. */
  readonly rereads: boolean;
}

const MOST_KEPT = 6;
const load = nativeRequire(__filename);
const packageFolder = path.dirname(load.resolve('typescript/package.json'));
/** One for the process, whichever test file or copy of Kiln asks. */
const KEY = Symbol.for(`kiln-di/compiler/1/${packageFolder}`);
const shared = processGlobals() as { [KEY]?: Running };

let isChecked = false;

function running(): Running {
  if (!isChecked) forgetIfDead();
  return (shared[KEY] ??= { api: start(), programs: new Map(), resolvers: new Map() });
}

/** The compiler's process, started on first need. It ends with this one. */
export function compiler(): API {
  return running().api;
}

/** A process that died between two builds is replaced. One that dies in the middle of a step fails that build. */
function forgetIfDead(): void {
  isChecked = true;
  setImmediate(() => (isChecked = false)).unref();
  const api = shared[KEY]?.api;
  try {
    api?.parseCommandLine([]);
  } catch {
    delete shared[KEY];
    try {
      api!.close();
    } catch {
      // Closing tells the process to release what it holds, and it is gone.
    }
  }
}

function start(): API {
  try {
    const executable = executablePath();
    fs.accessSync(executable, fs.constants.X_OK);
    const cwd = path.parse(executable).root;
    // Bun and Deno do not give out the descriptors of a child's pipes, which the client reads from.
    const lacksDescriptors = 'bun' in process.versions || 'deno' in process.versions;
    const api = new ts.API(
      lacksDescriptors ? { transport: new FifoTransport(executable, cwd) } : { tsserverPath: executable, cwd },
    );
    api.parseCommandLine([]);
    return api;
  } catch (error) {
    throw compilerFailure('could not be started', error);
  }
}

function executablePath(): string {
  const platformPackage = `@typescript/typescript-${process.platform}-${process.arch}/package.json`;
  const manifest = nativeRequire(path.join(packageFolder, '_')).resolve(platformPackage);
  return path.join(path.dirname(manifest), 'lib', process.platform === 'win32' ? 'tsc.exe' : 'tsc');
}

/** Replaces the program kept under `name`. The types of the one before can no longer be asked about. */
export function programFor(name: string, request: ProgramRequest): Program {
  const { api, programs } = running();
  const { roots: rootFiles, options: compilerOptions, resolutions = [], files, rereads } = request;
  const last = programs.get(name);
  const resolver =
    resolutions.length > 0
      ? api.createModuleResolver(compilerOptions, { moduleResolutions: { fallback: 'resolve', entries: resolutions } })
      : undefined;
  const settings = { rootFiles, compilerOptions, options: { moduleResolver: resolver } };
  const fileSystem = files && { kind: 'layer' as const, files };

  const id = last?.program.id as never;
  const snapshot = last
    ? last.snapshot.update({
        reconfigurePrograms: [{ id, ...settings }],
        fileNotifications: { invalidateAll: rereads },
        ensurePrograms: true,
        fileSystem,
      })
    : api.createSnapshot({ createPrograms: [settings], fileSystem });
  const program = last ? snapshot.getProgram(id)! : snapshot.operation.createdPrograms![0]!;
  keep(programs, name, { snapshot, program, resolver }, (old) => {
    old.snapshot.dispose();
    old.resolver?.dispose();
  });
  return program;
}

/** Whether nothing has taken the place of a program. */
export function isCurrent(name: string, program: Program): boolean {
  return running().programs.get(name)?.program === program;
}

/** Resolves against the disk as it is at each call. */
export function resolverFor(options: CompilerOptions): ModuleResolver {
  const { api, resolvers } = running();
  const name = JSON.stringify(options);
  if (!resolvers.has(name)) keep(resolvers, name, api.createModuleResolver(options), (old) => old.dispose());
  return resolvers.get(name)!;
}

function keep<T>(kept: Map<string, T>, name: string, value: T, release: (old: T) => void): void {
  const replaced = kept.has(name) ? name : kept.size >= MOST_KEPT ? kept.keys().next().value : undefined;
  if (replaced !== undefined) {
    release(kept.get(replaced)!);
    kept.delete(replaced);
  }
  kept.set(name, value);
}
