import type { API, CompilerOptions, ModuleResolver, Program, Snapshot } from 'typescript/sync';
import type { ModuleResolutionEntry } from 'typescript/proto';
import { memo } from '../support/memo.js';
import { processGlobals } from '../support/outside-sandbox.js';
import { channel, putAside, type Question } from './batches.js';
import { compilerFailure, markedAsCompilers } from './compiler-failure.js';
import { spawnCompiler } from './spawn-compiler.js';
import { INSTALLED_MANIFEST } from './typescript.js';

/** A program that is kept between builds, so that the compiler parses only what has changed. */
interface KeptProgram {
  readonly snapshot: Snapshot;
  readonly program: Program;
  readonly resolver?: ModuleResolver;
  /** The files that it has from memory. */
  readonly layered: readonly string[];
}

interface Running {
  readonly api: API;
  readonly programs: Map<string, KeptProgram>;
  readonly resolvers: Map<string, ModuleResolver>;
}

type Transport = Record<'requestSync' | 'requestBinarySync', (method: string, payload: never) => unknown>;

/** The private part of TypeScript's client that every request goes through. */
interface Client {
  readonly transport: Transport;
  apiRequest(method: string, params: unknown): unknown;
  batchRequests(requests: Question[]): { responses: { result: unknown; error?: string }[] };
}

/** How a request names a symbol, or a file. */
interface Handle {
  readonly id?: number;
  readonly nodeId?: string;
}

export interface ProgramRequest {
  readonly roots: readonly string[];
  readonly options: CompilerOptions;
  /** Imports that resolve otherwise than `options` say. */
  readonly resolutions?: ModuleResolutionEntry[];
  /** Text that takes the place of a file's own. */
  readonly files: ReadonlyMap<string, string>;
  /** The files to read from the disk again. */
  readonly changed: readonly string[] | 'all';
}

const MOST_KEPT = 6;
const namesOfOptions = new WeakMap<CompilerOptions, string>();
/** The requests that only ask. Emitted code is too large to keep. */
const QUESTION = /^(?:get(?!JavaScriptEmit)|is|resolve|typeToString)/;
/** One for the process, whichever test file or copy of Kiln asks. */
const KEY = Symbol.for(`kiln-di/compiler/3/${INSTALLED_MANIFEST}`);
const shared = processGlobals() as { [KEY]?: Running };

function running(): Running {
  const last = shared[KEY];
  if (last && channel.mayBeDead) forgetIfDead(last.api);
  channel.mayBeDead = false;
  return (shared[KEY] ??= { api: start(), programs: new Map(), resolvers: new Map() });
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
    const api = spawnCompiler();
    api.parseCommandLine([]);
    const { client } = api as unknown as { client: Client };
    noticeFailures(client.transport);
    rememberAnswers(client);
    return api;
  } catch (error) {
    throw compilerFailure('could not be started', error);
  }
}

/** Marks each error that comes from talking to the compiler, and has the next question check that it still runs. */
function noticeFailures(transport: Transport): void {
  for (const name of ['requestSync', 'requestBinarySync'] as const) {
    const request = transport[name].bind(transport);
    transport[name] = (method, payload) => {
      try {
        return request(method, payload);
      } catch (error) {
        channel.mayBeDead = true;
        throw markedAsCompilers(error);
      }
    };
  }
}

/** Asks no question twice, and leaves those that come within `inBatches` for one trip. */
function rememberAnswers(client: Client): void {
  const request = client.apiRequest.bind(client);
  const answersTo = (method: string): typeof channel.answers =>
    method === 'resolveModuleName' ? channel.passing : channel.answers;
  const sendUnanswered = (): void => {
    const questions = [...channel.unanswered];
    channel.unanswered.clear();
    const { responses } = client.batchRequests(questions.map(([, question]) => question));
    shareFiles(responses.flatMap(({ result }) => result));
    questions.forEach(([key, { method }], at) => answersTo(method).set(key, responses[at]!));
  };
  channel.answers.clear();
  client.apiRequest = (method, params) => {
    if (!QUESTION.test(method)) return request(method, params);
    const [answers, key] = [answersTo(method), keyOf(method, params)];
    const answer = answers.get(key);
    if (answer?.error) throw markedAsCompilers(Object.assign(new Error(answer.error), { isRefusal: true }));
    if (answer) return answer.result ?? undefined;
    channel.sendUnanswered = sendUnanswered;
    if (channel.isCollecting) putAside(key, { method, params });
    const result = request(method, params);
    if (answers === channel.answers) answers.set(key, { result });
    return result;
  };
}

/** Each symbol comes with its own description of its file, which is most of its size, and keeps it. */
function shareFiles(results: readonly unknown[]): void {
  const files = new Map<string | undefined, Handle>();
  for (const result of results) {
    const { reference } = (result ?? {}) as { reference?: { file?: Handle } };
    if (reference?.file) reference.file = memo(files, reference.file.nodeId, () => reference.file!);
  }
}

/** A symbol or a file comes with some 300 characters that describe it, where its id is enough to tell it from others. */
function keyOf(method: string, params: unknown): string {
  const parts: unknown[] = [method];
  for (const name in params as object) {
    const value = (params as Record<string, Handle | null | undefined>)[name];
    parts.push(name, typeof value === 'object' ? (value?.id ?? value?.nodeId ?? JSON.stringify(value)) : value);
  }
  return parts.join('\0');
}

/** Replaces the program kept under `name`. The types of the one before can no longer be asked about. */
export function programFor(name: string, request: ProgramRequest): Program {
  const { api, programs } = running();
  const { roots: rootFiles, options: compilerOptions, resolutions = [], files, changed } = request;
  const kept = programs.get(name);
  // A file cannot be taken out of a layer again.
  const last = kept?.layered.every((file) => files.has(file)) ? kept : undefined;
  channel.answers.clear();
  channel.unanswered.clear();
  const resolver =
    resolutions.length > 0
      ? api.createModuleResolver(compilerOptions, { moduleResolutions: { fallback: 'resolve', entries: resolutions } })
      : undefined;
  const settings = { rootFiles, compilerOptions, options: { moduleResolver: resolver } };
  const fileSystem = files.size > 0 ? { kind: 'layer' as const, files: Object.fromEntries(files) } : undefined;

  const id = last?.program.id as never;
  const snapshot = last
    ? last.snapshot.update({
        reconfigurePrograms: [{ id, ...settings }],
        fileNotifications: changed === 'all' ? { invalidateAll: true } : { changed: [...changed] },
        ensurePrograms: true,
        fileSystem,
      })
    : api.createSnapshot({ createPrograms: [settings], fileSystem });
  const program = last ? snapshot.getProgram(id)! : snapshot.operation.createdPrograms![0]!;
  keep(programs, name, { snapshot, program, resolver, layered: [...files.keys()] }, (old) => {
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
  const name = memo(namesOfOptions, options, () => JSON.stringify(options));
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
