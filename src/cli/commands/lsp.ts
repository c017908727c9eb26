import { Writable } from 'node:stream';
import { createConnection } from 'vscode-languageserver';
import { createProtocolConnection } from 'vscode-languageserver/node';
import type { EntryOptions } from '../../builder/entry-options.js';
import { serve } from '../lsp/server.js';
import { stdout } from '../terminal.js';

export function run({ entry, env }: EntryOptions): Promise<number> {
  // The library's own connection for Node ends the process by itself, which a command must not.
  return new Promise((resolve) => {
    const output = new Writable({ write: (chunk: Buffer, _, done) => void stdout.write(chunk, undefined, done) });
    const exit = (code: number): void => {
      stop();
      resolve(code);
    };
    const watchDog = { shutdownReceived: false, initialize: () => undefined, exit };
    const connection = createConnection((logger) => createProtocolConnection(process.stdin, output, logger), watchDog);
    const stop = serve(connection, { entry, env });
    // A build process that is caught in a script's loop would not notice that this one has gone.
    for (const signal of ['SIGTERM', 'SIGINT', 'SIGHUP']) process.once(signal, () => exit(1));
    process.stdin.once('close', () => exit(watchDog.shutdownReceived ? 0 : 1));
  });
}
