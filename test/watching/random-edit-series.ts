import fs from 'node:fs';
import path from 'node:path';
import { DUMP, projectTree, type Tree } from './random-edit-project.js';

/** Editors write in place or rename a new file over the old one. `cp -p` and archives keep a file's time. */
const WAYS = ['in place', 'by renaming', 'keeping its time'] as const;
const RESTORED_DUMP = 'a restored dump';
const DELETED_DUMP = 'a deleted dump';
const IN_EVERY_SERIES = ['a syntax error', 'the config script'];
/** The time that a package manager gives to every file that it unpacks. */
const PACKED_AT = new Date('1985-10-26T08:15:00Z');

export interface Edit {
  readonly name: string;
  readonly way: (typeof WAYS)[number];
  /** The entries to write, and as `undefined` those to remove. */
  readonly changes: Partial<Tree>;
}

/** Whole numbers below a bound, from a linear congruential generator's high bits. */
function randomFrom(seed: number) {
  let state = Math.imul(seed, 0x9e3779b1);
  return (bound: number) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
}

/** Edits in an order that the seed decides. A seed's two series, with a config script and without, edit every part between them. */
export class EditSeries {
  tree: Tree;
  readonly #random: (bound: number) => number;
  readonly #variantCounts = new Map<string, number>();
  readonly #pending: string[];
  readonly #dumps = new Set<string>();
  readonly #chosen: Record<string, number> = {};
  /** For each edit since the last build that succeeded, the variants that it replaced. */
  #undo: Record<string, number>[] = [];
  #failures = 0;

  constructor(
    seed: number,
    private readonly configScript: string | undefined,
  ) {
    this.#random = randomFrom(seed);
    this.tree = this.#render();
    const half = configScript === undefined ? 0 : 1;
    const parts = [...this.#variantCounts.keys()].filter(
      (part) => IN_EVERY_SERIES.includes(part) || this.#random(2) === half,
    );
    // Parts that come twice are also edited back, or on to a third variant.
    this.#pending = [...parts, ...parts.filter(() => this.#random(4) === 0), RESTORED_DUMP, DELETED_DUMP];
  }

  /** `dump` is what the last edit led to, and nothing if that build failed. Gives nothing at the end of the series. */
  next(dump: string | undefined): Edit | undefined {
    if (dump !== undefined) {
      this.#dumps.add(dump);
      this.#undo = [];
    }
    this.#failures = dump === undefined ? this.#failures + 1 : 0;
    // Now and then, one more edit is made while the project is broken. It stays, unless it is a fault too.
    if (this.#failures > 1 || (this.#failures === 1 && (this.#pending.length === 0 || this.#random(3) > 0))) {
      const undone = this.#undo.shift();
      if (!undone) throw new Error('The project does not build, though every edit since it last did has been undone.');
      for (const later of this.#undo) for (const part in undone) delete later[part];
      Object.assign(this.#chosen, undone);
      return this.#edit('a repair', {});
    }
    if (this.#pending.length === 0) return undefined;

    const parts = this.#draw(this.#random(4) === 0 ? 2 : 1);
    this.#undo.push(Object.fromEntries(parts.map((part) => [part, this.#chosen[part] ?? 0])));
    const ofDump: Partial<Tree> = {};
    for (const part of parts) {
      if (part === DELETED_DUMP) ofDump[DUMP] = undefined;
      else if (part === RESTORED_DUMP)
        ofDump[DUMP] = [...this.#dumps].findLast((older) => older !== dump) ?? `${dump}\n`;
      else this.#chooseAnother(part);
    }
    const names = parts.map((part) =>
      this.#variantCounts.has(part) ? `${part} (variant ${this.#chosen[part]})` : part,
    );
    return this.#edit(names.join(', and '), ofDump);
  }

  #draw(count: number): string[] {
    const drawn = Array.from({ length: count }, () => this.#pending.splice(this.#random(this.#pending.length), 1));
    return [...new Set(drawn.flat())];
  }

  #chooseAnother(part: string): void {
    const count = this.#variantCounts.get(part)!;
    this.#chosen[part] = ((this.#chosen[part] ?? 0) + 1 + this.#random(count - 1)) % count;
  }

  #edit(name: string, ofDump: Partial<Tree>): Edit {
    const before = this.tree;
    const after = (this.tree = this.#render());
    const changed = Object.keys({ ...before, ...after }).filter(
      (file) => JSON.stringify(before[file]) !== JSON.stringify(after[file]),
    );
    const way = name.includes('the same size') ? 'keeping its time' : WAYS[this.#random(WAYS.length)]!;
    return { name, way, changes: { ...Object.fromEntries(changed.map((file) => [file, after[file]])), ...ofDump } };
  }

  #render(): Tree {
    return projectTree((part, ...variants) => {
      this.#variantCounts.set(part, variants.length);
      return variants[this.#chosen[part] ?? 0]!;
    }, this.configScript);
  }
}

export function applyEdit(dir: string, { changes, way }: Omit<Edit, 'name'>): void {
  for (const [name, entry] of Object.entries(changes)) {
    const file = path.join(dir, name);
    if (entry === undefined) {
      remove(file);
      continue;
    }
    fs.mkdirSync(path.dirname(file), { recursive: true });
    if (typeof entry === 'string') {
      write(file, entry, way);
      if (name.startsWith('node_modules/')) fs.utimesSync(file, PACKED_AT, PACKED_AT);
    } else {
      fs.rmSync(file, { force: true });
      fs.symlinkSync(entry.linkTo, file, 'junction');
    }
  }
}

function write(file: string, text: string, way: Edit['way']): void {
  const before = fs.statSync(file, { throwIfNoEntry: false });
  fs.writeFileSync(way === 'by renaming' ? `${file}~` : file, text);
  if (way === 'by renaming') fs.renameSync(`${file}~`, file);
  // A time cannot be set to the nanosecond, so each file has a whole second, which can be given back exactly.
  const seconds = Math.floor((way === 'keeping its time' && before ? before.mtimeMs : Date.now()) / 1000);
  fs.utimesSync(file, seconds, seconds);
}

function remove(file: string): void {
  fs.rmSync(file, { force: true });
  if (fs.readdirSync(path.dirname(file)).length === 0) fs.rmdirSync(path.dirname(file));
}
