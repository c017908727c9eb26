import { spawn } from 'node:child_process';
import { once } from 'node:events';
import readline from 'node:readline';

/** Starts a bundle on a free port of the loopback interface, and gathers its log. */
export async function startServer(bundle: string, cwd: string) {
  const child = spawn(process.execPath, [bundle], {
    cwd,
    env: { HOST: '127.0.0.1', PORT: '0' },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(child, 'close');
  const log: any[] = [];
  const lines = readline.createInterface(child.stdout).on('line', (line) => log.push(JSON.parse(line)));

  async function logged(wanted: (entry: any) => boolean) {
    while (!log.some(wanted)) {
      const ended = await Promise.race([once(lines, 'line').then(() => false), exited.then(() => true)]);
      if (ended && !log.some(wanted)) throw new Error(`The server ended first. Its log: ${JSON.stringify(log)}`);
    }
    return log.find(wanted);
  }

  const { msg } = await logged(({ msg }) => msg.startsWith('Server listening at '));
  return { url: msg.split(' ').at(-1) as string, log, logged, exited, kill: child.kill.bind(child) };
}

export type RunningServer = Awaited<ReturnType<typeof startServer>>;
