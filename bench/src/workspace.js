import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

export const BENCH_DIR = fileURLToPath(new URL('..', import.meta.url));
export const KILN_DIR = path.dirname(BENCH_DIR);

export const readJson = (...parts) => JSON.parse(fs.readFileSync(path.join(...parts), 'utf8'));

export function writeFiles(dir, files) {
  for (const [file, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(dir, file)), { recursive: true });
    fs.writeFileSync(path.join(dir, file), text);
  }
}

export function link(file, target) {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.symlinkSync(target, file, 'junction');
}

/** The load test's servers, which are among Kiln's own development dependencies. */
const FRAMEWORKS = ['express', 'fastify', 'hono', '@hono/node-server'];

const MANIFEST = { 'package.json': '{ "private": true, "type": "module" }' };

/** A temporary folder for generated projects, in which Kiln and the peers are installed as links. */
export class Workspace {
  dir = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'kiln-bench-')));
  #done = new Map();

  constructor() {
    const install = (name, owner) =>
      link(path.join(this.dir, 'node_modules', name), path.join(owner, 'node_modules', name));
    for (const name of Object.keys(readJson(BENCH_DIR, 'package.json').dependencies)) install(name, BENCH_DIR);
    for (const name of FRAMEWORKS) install(name, KILN_DIR);
    writeFiles(this.dir, MANIFEST);
  }

  /** Writes the files that `makeFiles` returns, the first time that a name is asked for. Returns their folder. */
  project(name, makeFiles, kilnDir = KILN_DIR) {
    const dir = path.join(this.dir, name);
    if (fs.existsSync(dir)) return dir;
    writeFiles(dir, { ...MANIFEST, ...makeFiles() });
    link(path.join(dir, 'node_modules/kiln-di'), kilnDir);
    return dir;
  }

  /** Does some work the first time that a name is asked for, and gives its result each time. */
  once(name, work) {
    if (!this.#done.has(name)) this.#done.set(name, work());
    return this.#done.get(name);
  }

  remove() {
    fs.rmSync(this.dir, { recursive: true, force: true });
  }
}
