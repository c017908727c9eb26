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

/** A temporary folder for generated projects, in which Kiln and the peers are installed as links. */
export class Workspace {
  dir = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'kiln-bench-')));

  constructor() {
    for (const name of Object.keys(readJson(BENCH_DIR, 'package.json').dependencies)) {
      this.#link(name, path.join(BENCH_DIR, 'node_modules', name));
    }
    this.#link('kiln-di', KILN_DIR);
  }

  /** Writes the files that `makeFiles` returns, the first time that a name is asked for. Returns their folder. */
  project(name, makeFiles) {
    const dir = path.join(this.dir, name);
    if (fs.existsSync(dir)) return dir;
    writeFiles(dir, { 'package.json': '{}', ...makeFiles() });
    return dir;
  }

  remove() {
    fs.rmSync(this.dir, { recursive: true, force: true });
  }

  #link(name, target) {
    link(path.join(this.dir, 'node_modules', name), target);
  }
}
