import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { SHAPES } from '../build-shapes.js';
import { GRAPHS, verifyGraph } from '../graphs.js';
import { KILN_DIR } from '../workspace.js';
import { loadModule, peakMemory, requireFrom } from './timing.js';

const NOWHERE = { file: '', line: 0, column: 0 };

/** Times `work`, which includes loading the libraries that it needs. */
async function timed(work) {
  const startedAt = performance.now();
  const result = await work();
  return [{ time: performance.now() - startedAt, memory: peakMemory() }, result];
}

async function dump({ dir, input, output }) {
  const outFile = path.join(dir, output);
  // Kiln skips the write when the file is up to date.
  fs.rmSync(outFile, { force: true });
  const [measured] = await timed(async () => {
    const { ContainerBuilder } = requireFrom(dir)('kiln-di');
    const builder = new ContainerBuilder({ projectDir: dir });
    await builder.load(path.join(dir, input));
    await builder.dump(outFile);
  });
  return measured;
}

async function build(job) {
  const output = `container.gen.${job.extension}`;
  const measured = await dump({ ...job, output });
  const { createContainer } = await loadModule(job.dir, output);
  SHAPES[job.shape].verify(job.size, createContainer(), await loadModule(job.dir, `classes.${job.extension}`));
  return measured;
}

/** The parser that Kiln depends on, and nothing else. Each returns the number of services that it saw. */
const PARSERS = {
  '.yaml'(require, text) {
    // The check for duplicate keys is quadratic, and would flatter the build.
    return Object.keys(require('yaml').parse(text, { uniqueKeys: false }).services).length;
  },
  '.xml'(require, text) {
    const parser = require('sax').parser(true, { xmlns: true });
    let services = 0;
    parser.onopentag = ({ local }) => (services += local === 'service' ? 1 : 0);
    parser.write(text).close();
    return services;
  },
};

async function parse({ dir, input, size }) {
  const [measured, services] = await timed(() =>
    PARSERS[path.extname(input)](requireFrom(KILN_DIR), fs.readFileSync(path.join(dir, input), 'utf8')),
  );
  assert.equal(services, size);
  return measured;
}

/** Imports TypeScript with the hooks that a build uses, which are not public, so both sides pay the same for it. */
function typeScriptImporter(dir) {
  const { createReflection } = requireFrom(KILN_DIR)('./dist/reflection/create-reflection.js');
  const reflection = createReflection({ projectDir: dir });
  return (file) => reflection.importFile(path.join(dir, file), NOWHERE);
}

/** All at once, which is faster than one after another. */
async function importClasses(graph, importFile) {
  return Object.assign({}, ...(await Promise.all(graph.map(({ id }) => importFile(`src/${id}.ts`)))));
}

async function importOnly({ dir, size }) {
  const graph = GRAPHS.singletons(size);
  const [measured, classes] = await timed(() => importClasses(graph, typeScriptImporter(dir)));
  for (const { className } of graph) assert.equal(classes[className].name, className);
  return measured;
}

async function autowire({ dir, size }) {
  const output = 'container.gen.ts';
  const measured = await dump({ dir, input: 'services.yaml', output });
  const graph = GRAPHS.singletons(size);
  const importFile = typeScriptImporter(dir);
  const classes = await importClasses(graph, importFile);
  const { createContainer } = await importFile(output);
  verifyGraph(graph, ({ className }) => classes[className], [[[0, createContainer().get('s0')]]]);
  return measured;
}

async function requireKiln({ dir }) {
  const require = requireFrom(dir);
  const [{ time }, kiln] = await timed(() => require('kiln-di'));
  assert.equal(typeof kiln.ContainerBuilder, 'function');
  const files = Object.keys(require.cache).map((file) => path.relative(KILN_DIR, file).replaceAll(path.sep, '/'));
  const packages = files.flatMap((file) => /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(file)?.[1] ?? []);
  return { time, files: files.length, packages: [...new Set(packages)] };
}

export const MEASURES = { dump, build, parse, import: importOnly, autowire, require: requireKiln };
