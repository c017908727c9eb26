// Builds a graph in memory and as each kind of dump. A flavour is `{ name, only, ids, hasLazyImports, create(options) }`.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { transformSync } from 'esbuild';
import { ContainerBuilder } from 'kiln-di';
import { yamlOf } from './files.mjs';

const require = createRequire(import.meta.url);
const LAZY_IMPORT = /\(\) => (import|require)\(('[^']+')\)/g;

const dumpsOf = ({ only }) => [
  { name: 'mjs', ending: 'mjs', options: {} },
  { name: 'ts', ending: 'ts', options: {} },
  { name: 'only', ending: 'cjs', options: { only } },
  { name: 'standalone', ending: 'mjs', options: { standalone: true } },
  { name: 'lazy', ending: 'mjs', options: { lazyImports: true } },
  { name: 'lazy-cjs', ending: 'cjs', options: { lazyImports: true } },
  { name: 'lazy-only-standalone', ending: 'mjs', options: { lazyImports: true, only, standalone: true } },
];

/** Gives the `flavours`, or else the `codes` of the faults. Wherever a build that reads differs, it calls `drift`. */
export async function flavoursOf(graph, dir, drift) {
  const file = path.join(dir, `g${graph.seed}.yaml`);
  fs.writeFileSync(file, yamlOf(graph));
  const builders = [false, true].map((importServices) => new ContainerBuilder({ projectDir: dir, importServices }));
  const refusals = [];
  for (const builder of builders) refusals.push(await refusalOf(builder, file));
  if (refusals[0] !== refusals[1]) drift('build', `reading gives [${refusals[0]}], and importing [${refusals[1]}]`);
  if (refusals.some(Boolean)) return { flavours: [], codes: refusals.find(Boolean).split(',') };

  const flavours = [{ name: 'memory', ids: graph.publics, create: (options) => builders[1].compile(options) }];
  for (const { name, ending, options } of dumpsOf(graph)) {
    const out = path.join(dir, `g${graph.seed}-${name}.gen.${ending}`);
    const texts = [];
    for (const builder of builders) {
      await builder.dump(out, options);
      texts.push(fs.readFileSync(out, 'utf8'));
    }
    if (texts[0] !== texts[1]) drift(name, 'reading and importing give different dumps');
    const hasLazyImports = !!options.lazyImports;
    const create = factoryOf(writeRunnable(out, texts[0], hasLazyImports), hasLazyImports);
    flavours.push({ name, only: options.only, ids: options.only ?? graph.publics, hasLazyImports, create });
  }
  return { flavours, codes: [] };
}

/** The codes of the faults, as text. */
async function refusalOf(builder, file) {
  await builder.load(file);
  try {
    await builder.dump(`${file}.gen.mjs`);
    return '';
  } catch (error) {
    if (!error.faults) throw error;
    return error.faults.map(({ code }) => code).join();
  }
}

/** The dump as JavaScript, with its lazy imports sent through the world, which delays them and makes them fail. */
function writeRunnable(dump, text, hasLazyImports) {
  let code = dump.endsWith('.ts') ? transformSync(text, { loader: 'ts' }).code : text;
  if (hasLazyImports)
    code = code.replace(LAZY_IMPORT, (load, how, from) => `() => globalThis.world.${how}(${load}, ${from})`);
  const file = dump.replace(/\.gen\.\w+$/, dump.endsWith('.cjs') ? '.run.cjs' : '.run.mjs');
  fs.writeFileSync(file, code);
  return file;
}

/** A lazy dump remembers what it has imported, so each of its containers comes from a copy of the module. */
function factoryOf(file, hasLazyImports) {
  let module;
  let copies = 0;
  return async (options) => {
    if (!module || hasLazyImports) {
      delete require.cache[file];
      module = file.endsWith('.cjs') ? require(file) : await import(`${pathToFileURL(file)}?${copies++}`);
    }
    return module.createContainer(options);
  };
}
