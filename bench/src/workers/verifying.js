import path from 'node:path';
import { appGraph, FEATURE_SIZE, FOUR_SERVICES } from '../app.js';
import { SHAPES } from '../build-shapes.js';
import { bundle } from '../bundle.js';
import { verifyGraph } from '../graphs.js';
import { writeFiles } from '../workspace.js';
import { loadModule } from './timing.js';

/** Classes are known by name, since a bundle has its own copies. */
function verifyHandler(handler, graph) {
  const classes = new Map();
  const objects = new Set([handler]);
  for (const object of objects) {
    classes.set(object.constructor.name, object.constructor);
    for (const need of Object.values(object)) objects.add(need);
  }
  verifyGraph(graph, ({ className }) => classes.get(className), [[[0, handler]]]);
}

export async function program({ dir, program }) {
  verifyHandler((await loadModule(dir, program)).handler, appGraph(FEATURE_SIZE));
}

/** Checks the first feature of a TypeScript dump of App(N). */
export async function app({ dir, output, graph = appGraph(FEATURE_SIZE) }) {
  const outdir = `${dir}-bundle`;
  bundle(path.join(dir, output), outdir);
  const { createContainer } = await loadModule(outdir, 'main.js');
  verifyHandler(createContainer().get('handler0'), graph);
}

export async function fourServices({ dir, output, graph = FOUR_SERVICES }) {
  const outdir = `${dir}-bundle`;
  // The root's id is its class, so the bundle has to give both.
  const exported = (file) => `export * from ${JSON.stringify(path.join(dir, file))};\n`;
  writeFiles(outdir, { 'entry.js': exported(output) + exported('src/handler.ts') });
  bundle(path.join(outdir, 'entry.js'), path.join(outdir, 'out'));
  const { createContainer, Handler } = await loadModule(outdir, 'out/main.js');
  verifyHandler(createContainer().get(Handler), graph);
}

export async function shape({ dir, output, shape, size }) {
  const { createContainer } = await loadModule(dir, output);
  SHAPES[shape].verify(size, createContainer(), await loadModule(dir, 'classes.js'));
}
