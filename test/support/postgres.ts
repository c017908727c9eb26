import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import os from 'node:os';
import path from 'node:path';
import pg from 'pg';

const DEBIAN = '/usr/lib/postgresql';

/** Debian keeps the server's programs off the PATH. */
function program(name: string): string {
  const newest = fs.existsSync(DEBIAN) && fs.readdirSync(DEBIAN).sort((a, b) => Number(b) - Number(a))[0];
  return newest ? path.join(DEBIAN, newest, 'bin', name) : name;
}

/** PostgreSQL refuses to run as root. */
function owner(): { uid?: number; gid?: number } {
  if (process.getuid?.() !== 0) return {};
  const idOf = (flag: string) => Number(execFileSync('id', [flag, 'postgres'], { encoding: 'utf8' }));
  return { uid: idOf('-u'), gid: idOf('-g') };
}

async function freePort(): Promise<number> {
  const server = net.createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as net.AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** A real server of its own for a test file, on loopback. It needs PostgreSQL to be installed: see CONTRIBUTING.md. */
export async function startPostgres() {
  const [dir, port, user] = [fs.mkdtempSync(path.join(os.tmpdir(), 'kiln-postgres-')), await freePort(), owner()];
  if (user.uid !== undefined) fs.chownSync(dir, user.uid, user.gid!);
  const run = (name: string, ...args: string[]) =>
    void execFileSync(program(name), ['-D', 'data', ...args], { cwd: dir, stdio: 'pipe', ...user });
  const settings = `-p ${port} -c listen_addresses=127.0.0.1 -c unix_socket_directories='' -c fsync=off`;
  const start = () => run('pg_ctl', 'start', '--wait', '--log', 'server.log', '-o', settings);
  const stop = () => run('pg_ctl', 'stop', '--wait', '--mode', 'immediate');
  const urlOf = (database = 'postgres') => `postgres://kiln@127.0.0.1:${port}/${database}`;

  /** On a connection of its own, so it sees only what is committed. */
  async function query(text: string, database?: string): Promise<any[]> {
    const client = new pg.Client(urlOf(database));
    await client.connect();
    return client
      .query(text)
      .then(({ rows }) => rows)
      .finally(() => client.end());
  }

  run('initdb', '--username', 'kiln', '--auth', 'trust', '--no-sync');
  start();
  return {
    urlOf,
    query,
    start,
    stop,
    /** Ends every other connection, as a failover would. */
    dropConnections: () =>
      query(`SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity
             WHERE backend_type = 'client backend' AND pid <> pg_backend_pid()`),
    remove() {
      stop();
      fs.rmSync(dir, { recursive: true });
    },
  };
}

export type Postgres = Awaited<ReturnType<typeof startPostgres>>;
