import fs from 'node:fs';
import path from 'node:path';
import { stripTypes } from '../bundle.js';
import { CONTENDERS } from '../contenders/index.js';
import { definitionsOf } from '../contenders/kiln.js';
import { GRAPHS } from '../graphs.js';
import { installRelease } from '../install.js';
import { classesSource } from '../module-source.js';
import { dump, workerJob } from '../processes.js';
import { formatCount } from '../report/figures.js';
import { yamlServices } from '../services-file.js';
import { wiringSource } from '../wiring-source.js';
import { KILN_DIR } from '../workspace.js';

const CLASSES = './classes.js';
const TIMEOUT = 10;

/**
 * A scenario on a graph whose classes are all in one module. `sizeOf` picks its size from the run's sizes, and `only`
 * lists the contenders, if not all take part.
 */
function contest(title, { measure, graph, sizeOf, key, seconds, only }) {
  return {
    title: (sizes) => title.replace('N', formatCount(sizeOf(sizes))),
    seconds,
    entries: ({ contenders }) => contenders.filter((name) => only?.includes(name) ?? !CONTENDERS[name].dump?.flags),
    prepare: (name, { workspace, sizes }) =>
      prepare(name, { measure, graph, size: sizeOf(sizes), key, duration: sizes.duration }, workspace),
  };
}

function prepare(name, job, workspace) {
  const contender = CONTENDERS[name];
  const { measure, key = contender.keys[0] } = job;
  if (!contender.keys.includes(key)) return { unsupported: 'ids only' };
  if (measure === 'scope' && !contender.open) return { unsupported: 'no scopes' };

  const kilnDir = contender.isReleased ? installRelease() : KILN_DIR;
  if (!kilnDir) return { unsupported: 'needs the git history' };

  // Any service can be asked for, as in the peers, so no contender gains by hiding some.
  const graph = GRAPHS[job.graph](job.size).map((one) => ({ ...one, public: true }));
  const files = () => ({
    [CLASSES]: classesSource(graph),
    'services.yaml': yamlServices(definitionsOf(graph, CLASSES, key), measure === 'nested' ? ['tenant'] : []),
  });
  const dir = workspace.project(
    `${measure}-${job.size}-by-${key}${contender.isReleased ? '-released' : ''}`,
    files,
    kilnDir,
  );
  const wiring = path.join(dir, `${name}.js`);

  if (contender.dump) {
    const output = path.join(dir, `${name}.${contender.dump.extension}`);
    const outcome = dump(dir, 'services.yaml', output, [], kilnDir);
    if (outcome.failure) return outcome;
    if (output !== wiring) fs.writeFileSync(wiring, stripTypes(fs.readFileSync(output, 'utf8')));
  } else {
    // A namespace import: linking thousands of named imports takes twice as long.
    const classes = { classOf: ({ className }) => `classes.${className}`, classImports: { [CLASSES]: 'classes' } };
    fs.writeFileSync(wiring, wiringSource(contender, graph, { measure, key, ...classes }));
  }
  return workerJob({ ...job, worker: 'resolving', dir, contender: name, key, wiring: `${name}.js` }, TIMEOUT);
}

const warmGet = { measure: 'get', graph: 'singletons', sizeOf: () => 100, seconds: 1.7 };
const start = { measure: 'start', graph: 'singletons' };

export default {
  'get-id': contest('warm get, by id', { ...warmGet, key: 'id' }),
  'get-class': contest('warm get, by class', { ...warmGet, key: 'class' }),
  transient: contest('transient tree', { measure: 'transient', graph: 'transients', sizeOf: () => 31, seconds: 1.7 }),
  scope: contest('request scope', { measure: 'scope', graph: 'request', sizeOf: () => 10, seconds: 2.2 }),
  nested: contest('request scope in a tenant', {
    measure: 'nested',
    graph: 'tenantRequest',
    sizeOf: () => 10,
    seconds: 2.2,
    only: ['hand', 'kiln', 'kiln-ts'],
  }),
  'wiring-small': contest('wiring start, N', { ...start, sizeOf: (sizes) => sizes.smallGraph, seconds: 1.5 }),
  'wiring-large': contest('wiring start, N', { ...start, sizeOf: (sizes) => sizes.largeGraph, seconds: 4 }),
};
