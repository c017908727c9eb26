// TypeScript's client is large, so this file and its importers are required on first use.
import { currentHost } from '../support/host.js';
import { nativeRequire } from '../support/outside-sandbox.js';

/** What scripts/bundle-client.js takes from TypeScript. */
interface Client {
  readonly ts: typeof import('typescript/sync');
  readonly ast: typeof import('typescript/ast');
  readonly serverFS: typeof import('typescript/fs').serverFS;
  /** It handles long paths, and checks who owns the file. */
  readonly getDefaultExePath: () => string;
  readonly version: string;
}

// All of Jest's test files share one compiler, and so one client.
const load = currentHost() === 'jest' ? nativeRequire(__filename) : require;
const client = load('../../dist/typescript/client.js') as Client;

export const { ts, ast, serverFS } = client;

export const INSTALLED_MANIFEST = load.resolve('typescript/package.json');

/** The protocol has no version of its own, so the compiler has to be the one that the client came with. */
export function executablePath(): string {
  const { version } = load(INSTALLED_MANIFEST) as { version: string };
  if (version === client.version) return client.getDefaultExePath();
  throw new Error(
    `Kiln needs its own TypeScript ${client.version}, but it is given ${version}. Take out the override.`,
  );
}
