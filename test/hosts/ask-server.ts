import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { until } from '../support/cli.js';
import { shellEnvironment } from '../support/packed.js';

/** Starts a server, gives the JSON that it answers at `/`, and stops it. `portPattern` finds the port in its output. */
export async function askServer(
  [command, ...args]: [string, ...string[]],
  cwd: string,
  portPattern: RegExp,
  env: Record<string, string> = {},
): Promise<unknown> {
  const server = spawn(command, args, { cwd, env: shellEnvironment(env) });
  const closed = once(server, 'close');
  let output = '';
  for (const stream of [server.stdout, server.stderr])
    stream.setEncoding('utf8').on('data', (text) => (output += text));
  try {
    await until(
      () => portPattern.test(output) || server.exitCode !== null,
      () => output,
    );
    if (server.exitCode !== null) throw new Error(`The server ended:\n${output}`);
    const response = await fetch(`http://127.0.0.1:${portPattern.exec(output)![1]}/`);
    const body = await response.text();
    if (!response.ok) throw new Error(`The server answered ${response.status}: ${body}\n${output}`);
    return JSON.parse(body);
  } finally {
    server.kill('SIGKILL');
    await closed;
  }
}
