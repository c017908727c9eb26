import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import readline from 'node:readline';

/** Gives the first truthy result of `probe`. */
export async function eventually<T>(probe: () => T | Promise<T>): Promise<NonNullable<T>> {
  for (const deadline = Date.now() + 30_000; Date.now() < deadline; await sleep(10)) {
    const result = await probe();
    if (result) return result;
  }
  throw new Error(`This never came true: ${probe}`);
}

/** Starts the shop with only the given variables, and gathers its log. */
export function spawnShop(main: string, env: Record<string, string>) {
  const child = spawn(process.execPath, [main], { env, stdio: ['ignore', 'pipe', 'pipe'] });
  const log: any[] = [];
  let [stderr, hasEnded] = ['', false];
  readline.createInterface(child.stdout).on('line', (line) => log.push(JSON.parse(line)));
  child.stderr.on('data', (chunk) => (stderr += chunk));
  const exited = once(child, 'close').then(([code, signal]) => ((hasEnded = true), { code, signal, stderr }));

  return {
    log,
    exited,
    linesOf: (message: string) => log.filter(({ msg }) => msg === message),
    logged: (start: string) =>
      eventually(() => {
        const line = log.find(({ msg }) => msg.startsWith(start));
        if (!line && hasEnded) throw new Error(`It ended before it logged "${start}".\n${stderr}`);
        return line;
      }),
    kill: (signal: NodeJS.Signals) => (child.kill(signal), exited),
  };
}

export type ShopProcess = ReturnType<typeof spawnShop>;
