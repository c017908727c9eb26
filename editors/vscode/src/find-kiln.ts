import { execFile } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import satisfies from 'semver/functions/satisfies';

interface Manifest {
  readonly version?: string;
  readonly bin?: { readonly kiln?: string };
  readonly engines?: { readonly node?: string };
  readonly dependencies?: Record<string, string>;
  readonly devDependencies?: Record<string, string>;
}

/** How to start a project's language server. */
export interface Launch {
  readonly command: string;
  readonly args: string[];
  readonly options: { readonly cwd: string; readonly env: NodeJS.ProcessEnv };
}

const CONFIG_FILE = /^kiln\.config\.[cm]?[jt]s$/;
const PROBE_TIMEOUT_MS = 30_000;

/** An installed `kiln-di` is no sign: a monorepo hoists it to where all of its packages find it. */
export function usesKiln(dir: string, entry: string): boolean {
  if (entry !== '' && fs.existsSync(path.resolve(dir, entry))) return true;
  const { dependencies, devDependencies } = manifestIn(dir) ?? {};
  if ('kiln-di' in { ...dependencies, ...devDependencies }) return true;
  return fs.existsSync(dir) && fs.readdirSync(dir).some((name) => CONFIG_FILE.test(name));
}

/** Takes the first of `nodes` that the project's Kiln supports. What it throws is worded for the user. */
export async function findLaunch(dir: string, nodes: readonly string[]): Promise<Launch> {
  if (!fs.existsSync(dir)) throw new Error(`There is no folder ${dir}. Check the setting "kiln.project".`);
  const kilnDir = installedKiln(dir);
  const { version, bin, engines } = manifestIn(kilnDir) ?? {};
  // The variable makes the editor's own executable act as Node. A real Node ignores it.
  const options = { cwd: dir, env: { ...process.env, ELECTRON_RUN_AS_NODE: '1' } };
  const command = await supportedNode(nodes, engines?.node ?? '*', options);

  const script = path.join(kilnDir, bin?.kiln ?? '');
  // A Kiln that lacks the command prints its general help.
  const help = await outputOf({ command, args: [script, 'lsp', '--help'], options });
  if (!help.includes('kiln lsp')) throw new Error(`This kiln-di (${version}) has no language server. Upgrade it.`);
  return { command, args: [script, 'lsp', '--stdio'], options };
}

/** Not by `require.resolve()`, which remembers where pnpm's link led before an upgrade. */
function installedKiln(projectDir: string): string {
  for (let dir = projectDir; ; dir = path.dirname(dir)) {
    const kilnDir = path.join(dir, 'node_modules/kiln-di');
    if (manifestIn(kilnDir)) return kilnDir;
    if (fs.existsSync(path.join(dir, '.pnp.cjs')))
      throw new Error(`The extension cannot start kiln-di through Yarn's Plug'n'Play. It needs a node_modules folder.`);
    if (dir === path.dirname(dir)) throw new Error("kiln-di is not installed. Install the project's dependencies.");
  }
}

async function supportedNode(nodes: readonly string[], range: string, options: Launch['options']): Promise<string> {
  const tried: string[] = [];
  for (const command of nodes) {
    const version = (await outputOf({ command, args: ['--version'], options }).catch(() => '')).trim();
    if (satisfies(version, range)) return command;
    tried.push(version ? `${command} is ${version}` : `${command} does not run`);
  }
  throw new Error(`kiln-di needs Node ${range}, but ${tried.join(', and ')}. Set "kiln.nodePath" to such a Node.`);
}

async function outputOf({ command, args, options }: Launch): Promise<string> {
  return (await promisify(execFile)(command, args, { ...options, timeout: PROBE_TIMEOUT_MS })).stdout;
}

function manifestIn(dir: string): Manifest | undefined {
  try {
    return JSON.parse(fs.readFileSync(path.join(dir, 'package.json'), 'utf8').trim()) as Manifest;
  } catch {
    return undefined;
  }
}
