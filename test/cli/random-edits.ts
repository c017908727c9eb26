import fs from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { liveProject, OUT } from './live.js';

interface Part {
  folder: string;
  /** Earlier parts, so that there is no cycle. */
  needs: number[];
}

/** A small application, from which all its files follow. */
class Model {
  parts = new Map<number, Part>([
    [0, { folder: 'a', needs: [] }],
    [1, { folder: 'a', needs: [0] }],
    [2, { folder: 'b/deep', needs: [0, 1] }],
  ]);
  nextPart = 3;
  /** What the barrel calls Favourite. */
  favourite = 0;
  /** Which file tsconfig.json maps "@store" to. */
  store = 'disk';
  lifetime = 'singleton';
  word = 0;
  broken: number | undefined;

  files(): Record<string, string> {
    const pathOf = (id: number) => `${this.parts.get(id)!.folder}/part${id}`;
    const files = {
      'tsconfig.json': JSON.stringify({
        compilerOptions: { strict: true, module: 'nodenext', paths: { '@store': [`./src/${this.store}.ts`] } },
        include: ['src', 'types'],
      }),
      'kiln.config.mjs': `import { ContainerBuilder } from 'kiln-di';
        import { word } from './word.mjs';
        export default async () => {
          const builder = new ContainerBuilder({ importServices: false }).setParameter('word', word);
          await builder.load('config/services.yaml');
          return builder;
        };`,
      'word.mjs': `export const word = ${this.word};`,
      'config/services.yaml': `services:
  _defaults: { autowire: true, public: true }
  app: { resource: ../src/, lifetime: ${this.lifetime} }`,
      'src/disk.ts': 'export class Store { disk = 1; }',
      'src/cloud.ts': 'export class Store { cloud = 1; }',
      'src/app.ts': `import type { Store } from '@store';
        import type { Favourite } from '../types/barrel.js';
        export class App { constructor(store: Store, favourite: Favourite) {} }`,
      'types/barrel.ts': [...this.parts.keys()]
        .map(
          (id) =>
            `export type { Part${id}${id === this.favourite ? `, Part${id} as Favourite` : ''} } from '../src/${pathOf(id)}.js';`,
        )
        .join('\n'),
    };
    for (const [id, { folder, needs }] of this.parts) {
      const barrel = `${'../'.repeat(folder.split('/').length + 1)}types/barrel.js`;
      const parameters = needs.map((need) => `p${need}: types.Part${need}`).join(', ');
      files[`src/${pathOf(id)}.ts`] = `import type * as types from '${barrel}';
        export class Part${id} { id${id} = 1; constructor(${parameters}${id === this.broken ? '' : ') {}'} }`;
    }
    return files;
  }
}

type Edit = (model: Model, pick: <T>(items: Iterable<T>) => T, move: (from: string, to: string) => void) => void;

const EDITS: Record<string, Edit> = {
  'add a file'(model, pick) {
    const id = model.nextPart++;
    model.parts.set(id, { folder: pick(['a', 'b/deep', `new${id}/deep`]), needs: [pick(model.parts.keys())] });
  },
  'delete a file'(model, pick) {
    const id = pick(model.parts.keys());
    if (id === 0 || id === model.favourite) return;
    model.parts.delete(id);
    for (const part of model.parts.values()) part.needs = part.needs.filter((need) => need !== id);
  },
  'rename a file'(model, pick, move) {
    const [id, part] = pick(model.parts);
    move(`src/${part.folder}/part${id}.ts`, `src/${(part.folder = pick(['a', 'c']))}/part${id}.ts`);
  },
  'rename a folder'(model, pick, move) {
    const [from, to] = [pick(model.parts.values()).folder.split('/')[0]!, `moved${model.nextPart++}`];
    move(`src/${from}`, `src/${to}`);
    for (const part of model.parts.values()) part.folder = part.folder.replace(new RegExp(`^${from}(?=/|$)`), to);
  },
  'change a constructor'(model, pick) {
    const [id, part] = pick(model.parts);
    part.needs = [...model.parts.keys()].filter((other) => other < id && pick([true, false]));
  },
  'break or mend a file': (model, pick) =>
    void (model.broken = model.broken === undefined ? pick(model.parts.keys()) : undefined),
  'change the barrel': (model, pick) => void (model.favourite = pick(model.parts.keys())),
  'change tsconfig.json': (model) => void (model.store = model.store === 'disk' ? 'cloud' : 'disk'),
  'change the services file': (model) => void (model.lifetime = model.lifetime === 'scoped' ? 'singleton' : 'scoped'),
  'change what the config imports': (model) => void model.word++,
};

/** Makes each kind of edit once a round, in a seeded order, and waits for the watcher to agree with a fresh build. */
export async function tryRandomEdits(seed: number, rounds: number) {
  const numbers = fc.sample(fc.noBias(fc.nat()), { seed, numRuns: 500 * rounds });
  const pick = <T>(items: Iterable<T>): T => {
    const all = [...items];
    return all[numbers.pop()! % all.length]!;
  };
  const model = new Model();
  const { live, at, write, read, exists, waitFor, freshResult } = liveProject(model.files());
  const move = (from: string, to: string) => {
    fs.mkdirSync(at(`${to}/..`), { recursive: true });
    fs.renameSync(at(from), at(to));
  };
  const dumps = new Set<string>();
  try {
    const names = Object.keys(EDITS);
    const orders = fc.sample(fc.shuffledSubarray(names, { minLength: names.length }), { seed, numRuns: rounds });
    for (const name of orders.flat()) {
      const before = model.files();
      // A fault lasts for an edit or two.
      if (pick([true, false])) model.broken = undefined;
      EDITS[name]!(model, pick, move);
      const after = model.files();
      for (const file of Object.keys(before)) if (!(file in after)) fs.rmSync(at(file), { force: true });
      for (const [file, text] of Object.entries(after)) {
        if (exists(file) && read(file) === text) continue;
        const saved = pick([file, `${file}~`]);
        write({ [saved]: text });
        fs.renameSync(at(saved), at(file));
      }

      const fresh = await freshResult();
      if (!model.parts.has(model.broken!)) expect([name, fresh.faults]).toEqual([name, []]);
      await waitFor(({ dump, faults }) => isDeepStrictEqual([dump, faults], [fresh.dump, fresh.faults]), {
        name,
        fresh,
      });
      if (fresh.dump) expect(read(OUT)).toBe(fresh.dump.files[0][1]);
      dumps.add(read(OUT));
    }
  } finally {
    live.close();
  }
  expect(dumps.size).toBeGreaterThan(3 * rounds);
}
