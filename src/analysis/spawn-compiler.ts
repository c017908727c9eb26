import type { ChildProcess } from 'node:child_process';
import diagnostics from 'node:diagnostics_channel';
import path from 'node:path';
import type { API } from 'typescript/sync';
import { IS_BUN_OR_DENO } from '../support/bun-or-deno.js';
import { processGlobals } from '../support/outside-sandbox.js';
import { IS_PLUG_N_PLAY } from '../support/plug-n-play.js';
import { plugNPlayFiles } from './compiler-files.js';
import { FifoTransport } from './fifo-transport.js';
import { executablePath, INSTALLED_MANIFEST, ts } from './typescript.js';

/** Nearly all that the compiler allocates stays in use, so it collects less often, short of a gigabyte. */
const GO_SETTINGS = { GOGC: '400', GOMEMLIMIT: '1GiB' };

export function spawnCompiler(): API {
  const executable = executablePath();
  const cwd = path.parse(INSTALLED_MANIFEST).root;
  if (!IS_BUN_OR_DENO) {
    const fs = IS_PLUG_N_PLAY ? plugNPlayFiles() : undefined;
    return whileSpawning(() => new ts.API({ tsserverPath: executable, cwd, fs }));
  }
  // These do not tell of new processes, so a failure to spawn has to be found beforehand.
  const { spawnSync } = require('node:child_process') as typeof import('node:child_process');
  const { error } = spawnSync(executable, ['--version'], { stdio: 'ignore' });
  if (error) throw error;
  // Nor do they give out the descriptors of a child's pipes. On Windows, the client has a named pipe instead.
  if (process.platform === 'win32') return new ts.API({ tsserverPath: executable, cwd });
  return new ts.API({ transport: new FifoTransport(executable, cwd) });
}

/** The client takes no variables, and would let a failure to spawn end this process with an event that nothing hears. */
function whileSpawning<T>(spawn: () => T): T {
  const { env } = processGlobals().process as NodeJS.Process;
  const added = Object.entries(GO_SETTINGS).filter(([name]) => env[name] === undefined);
  const listen = (message: unknown): void =>
    void (message as { process: ChildProcess }).process.on('error', () => undefined);
  diagnostics.subscribe('child_process', listen);
  for (const [name, value] of added) env[name] = value;
  try {
    return spawn();
  } finally {
    for (const [name] of added) delete env[name];
    diagnostics.unsubscribe('child_process', listen);
  }
}
