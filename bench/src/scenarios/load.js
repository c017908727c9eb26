import fs from 'node:fs';
import path from 'node:path';
import { dump, workerJob } from '../processes.js';
import { BENCH_DIR } from '../workspace.js';

export const FRAMEWORKS = { express: 'Express', fastify: 'Fastify', hono: 'Hono' };

const TIMEOUT = 300;

/** The servers are copied into the workspace, where `kiln-di` is installed. */
function setUp(workspace) {
  const source = path.join(BENCH_DIR, 'src/load');
  const files = fs.readdirSync(source).map((name) => [name, fs.readFileSync(path.join(source, name))]);
  const dir = workspace.project('load', () => Object.fromEntries(files));
  const dumps = ['adapter', 'ambient', 'tenants'].map((name) => dump(dir, `${name}.yaml`, `${name}.gen.js`));
  return dumps.find(({ failure }) => failure) ?? { dir };
}

const loadTest = (framework) => ({
  entries: ({ contenders }) => (contenders.includes('kiln') ? ['servers'] : []),
  prepare(_, { workspace, sizes: { requests } }) {
    const { dir, ...failed } = workspace.once('dump for the servers', () => setUp(workspace));
    return dir ? workerJob({ worker: 'loading', measure: 'load', dir, framework, requests }, TIMEOUT) : failed;
  },
});

export default Object.fromEntries(Object.keys(FRAMEWORKS).map((name) => [`load-${name}`, loadTest(name)]));
