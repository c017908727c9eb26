import type { Session } from 'node:inspector';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { processGlobals } from '../support/outside-sandbox.js';

/** A piece of code that the engine has compiled. */
export interface Script {
  readonly url: string;
  /** An absolute path or `node:name`; missing for `eval` and the like. */
  readonly file?: string;
  readonly isModule: boolean;
  /** The SHA-256 of the text that was compiled. */
  readonly hash: string;
}

interface Properties {
  result: { name: string; value?: { objectId?: string } }[];
  internalProperties?: { name: string; value?: { value?: { scriptId?: string } } }[];
}

const HANDOVER = '__kilnTracedFunctions';

/** Asks the engine which script defines a function. It finds nothing where Node has no inspector. */
export class ScriptLocator {
  readonly #byId = new Map<string, Script>();
  readonly #byFile = new Map<string, Script>();

  /** Known as of the last `locate`. */
  scriptOf(file: string): Script | undefined {
    return this.#byFile.get(file);
  }

  locate(functions: readonly unknown[]): Map<unknown, Script> {
    const found = new Map<unknown, Script>();
    if (functions.length === 0) return found;
    // Under Jest and Vitest, `globalThis` may not be the one that the inspector evaluates in.
    const main = processGlobals();
    main[HANDOVER] = functions;
    inSession((session) => {
      const ids = scriptIdsOf(session);
      if ([...ids.values()].some((id) => !this.#byId.has(id))) this.#listScripts(session);
      for (const [index, id] of ids) if (this.#byId.has(id)) found.set(functions[index], this.#byId.get(id)!);
    });
    delete main[HANDOVER];
    return found;
  }

  /** The files that have run in this process. The engine knows no JSON, nor a script that left no function behind. */
  loadedFiles(): string[] {
    inSession((session) => this.#listScripts(session));
    return [...this.#byFile.keys(), ...Object.keys(require.cache)];
  }

  #listScripts(session: Session): void {
    session.on('Debugger.scriptParsed', ({ params: { scriptId, url, hash, isModule = false } }) => {
      const script = { url, file: fileOf(url), isModule, hash };
      this.#byId.set(scriptId, script);
      if (script.file !== undefined) this.#byFile.set(script.file, script);
    });
    post(session, 'Debugger.enable');
    post(session, 'Debugger.disable');
  }
}

function inSession(work: (session: Session) => void): void {
  let session: Session | undefined;
  try {
    session = new (require('node:inspector') as typeof import('node:inspector')).Session();
    session.connect();
    work(session);
  } catch {
    // The callers have other ways to look.
  } finally {
    session?.disconnect();
  }
}

function scriptIdsOf(session: Session): Map<number, string> {
  const propertiesOf = (objectId?: string): Properties =>
    post(session, 'Runtime.getProperties', { objectId, ownProperties: true }) as Properties;
  const list = post(session, 'Runtime.evaluate', { expression: HANDOVER }) as { result: { objectId: string } };
  const ids = new Map<number, string>();
  for (const { name, value } of propertiesOf(list.result.objectId).result) {
    if (value?.objectId === undefined) continue;
    const place = propertiesOf(value.objectId).internalProperties?.find((each) => each.name === '[[FunctionLocation]]');
    const id = place?.value?.value?.scriptId;
    if (id !== undefined) ids.set(Number(name), id);
  }
  return ids;
}

/** A session on the same thread answers before `post` returns. */
function post(session: Session, method: string, parameters: object = {}): unknown {
  let answer: unknown;
  session.post(method, parameters, (_error, result) => (answer = result));
  return answer;
}

function fileOf(url: string): string | undefined {
  try {
    if (url.startsWith('file:')) return fileURLToPath(url);
  } catch {
    return undefined;
  }
  return url.startsWith('node:') || path.isAbsolute(url) ? url : undefined;
}
