import fs from 'node:fs';
import path from 'node:path';
import { CONTENDERS } from './contenders/index.js';
import { GRAPHS, needsOf } from './graphs.js';
import { classesSource, EXTENSIONS, moduleSource } from './module-source.js';
import { runWorker } from './run-worker.js';

/** Generates a contender's wiring, as its users would write it out, and returns the job that measures it. */
export function wiringJob({ measure, graph: graphName, size, key: wantedKey }, name, { workspace, format, duration }) {
  const contender = CONTENDERS[name];
  const key = wantedKey ?? contender.keys[0];
  if (!contender.keys.includes(key)) return { unsupported: 'ids only' };
  if (measure === 'scope' && !contender.open) return { unsupported: 'no scopes' };

  // Any service can be asked for, as in the peers, so no contender gains by hiding some.
  const graph = GRAPHS[graphName](size).map((one) => ({ ...one, public: true }));
  const extension = EXTENSIONS[format];
  const classesFile = `./classes.${extension}`;
  const dir = workspace.project(`${graphName}-${size}`, () => ({ [classesFile]: classesSource(format, graph) }));
  const wiring = `${name}-by-${key}.${extension}`;

  if (contender.services) {
    const input = `${name}-by-${key}.yaml`;
    fs.writeFileSync(path.join(dir, input), contender.services(graph, { classesFile, key }));
    const outcome = runWorker({ measure: 'dump', dir, input, output: wiring }, 300);
    if (outcome.failure) return outcome;
  } else {
    const { imports, body } = contender.wiring(graph, wordsFor(graph, key));
    // A namespace import: linking thousands of named imports takes twice as long.
    const module = { imports: { ...imports, [classesFile]: 'classes' }, body, exports: ['createContainer'] };
    fs.writeFileSync(path.join(dir, wiring), moduleSource(format, module));
  }
  return { measure, dir, contender: name, graph: graphName, size, key, wiring, extension, duration };
}

/** The pieces of source that wirings are written with. */
function wordsFor(graph, key) {
  const classOf = ({ className }) => `classes.${className}`;
  const keyOf = (one) => (key === 'id' ? `'${one.id}'` : classOf(one));
  return {
    key,
    classOf,
    keyOf,
    needsOf: (one) => needsOf(graph, one),
    keysOf: (one) => needsOf(graph, one).map(keyOf).join(', '),
  };
}
