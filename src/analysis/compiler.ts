import { spawnSync } from 'node:child_process';
import path from 'node:path';
import type { API, CompilerOptions, ModuleResolver, Program, Snapshot } from 'typescript/sync';
import type { ModuleResolutionEntry } from 'typescript/proto';
import { nativeRequire, processGlobals } from '../support/outside-sandbox.js';
import { compilerFailure, markedAsCompilers } from './compiler-failure.js';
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
  usedAt: number;
}

type Channel = Record<'requestSync' | 'requestBinarySync', (method: string, payload: never) => unknown>;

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
/** After a pause this long, the process is first asked whether it still runs. */
const PAUSE_MS = 10;
const load = nativeRequire(__filename);
const packageFolder = path.dirname(load.resolve('typescript/package.json'));
/** One for the process, whichever test file or copy of Kiln asks. */
const KEY = Symbol.for(`kiln-di/compiler/1/${packageFolder}`);
const shared = processGlobals() as { [KEY]?: Running };

function running(): Running {
  const last = shared[KEY];
  if (last && Date.now() - last.usedAt > PAUSE_MS) forgetIfDead(last.api);
  const current = (shared[KEY] ??= { api: start(), programs: new Map(), resolvers: new Map(), usedAt: 0 });
  current.usedAt = Date.now();
  return current;
}

/** The compiler's process, started on first need. It ends with this one. */
export function compiler(): API {
  return running().api;
}

/** A process that died between two builds is replaced. One that dies in the middle of a step fails that build. */
function forgetIfDead(api: API): void {
  try {
    api.parseCommandLine([]);
  } catch {
    delete shared[KEY];
    try {
      api.close();
    } catch {
      // Closing tells the process to release what it holds, and it is gone.
    }
  }
}

function start(): API {
  try {
    const executable = executablePath();
    // The client would let a failure to spawn end this process, with an event that nothing listens for.
    const { error } = spawnSync(executable, ['--version'], { stdio: 'ignore' });
    if (error) throw error;
    const cwd = path.parse(executable).root;
    // Bun and Deno do not give out the descriptors of a child's pipes, which the client reads from.
    const transport =
      'bun' in process.versions || 'deno' in process.versions ? new FifoTransport(executable, cwd) : undefined;
    const api = new ts.API(transport ? { transport } : { tsserverPath: executable, cwd });
    api.parseCommandLine([]);
    noticeFailures(transport ?? (api as unknown as { client: { channel: Channel } }).client.channel);
    return api;
  } catch (error) {
    throw compilerFailure('could not be started', error);
  }
}

/** Marks each error that comes from talking to the compiler, and has the next question check that it still runs. */
function noticeFailures(channel: Channel): void {
  for (const name of ['requestSync', 'requestBinarySync'] as const) {
    const request = channel[name].bind(channel);
    channel[name] = (method, payload) => {
      try {
        return request(method, payload);
      } catch (error) {
        if (shared[KEY]) shared[KEY].usedAt = -Infinity;
        throw markedAsCompilers(error);
      }
    };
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
