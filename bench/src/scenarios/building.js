import fs from 'node:fs';
import path from 'node:path';
import { appFiles } from '../app.js';
import { SHAPES } from '../build-shapes.js';
import { installRelease } from '../install.js';
import { BUILD_TIMEOUT, commandLine, kilnCommand, runNode, workerJob } from '../processes.js';
import { BENCH_DIR, KILN_DIR } from '../workspace.js';

const PEAK_MEMORY = path.join(BENCH_DIR, 'src/workers/peak-memory.cjs');

/** Times the whole of `kiln dump`. The first dump is then checked by the job `verify`. */
function dumpJob({ dir, input = 'services.yaml', output, kilnDir = KILN_DIR, verify }) {
  const args = [kilnCommand(kilnDir), 'dump', input, '--out', output];
  // Outside the project, where it cannot look like a change to it.
  const memoryFile = `${dir}.memory`;
  let verified;
  return {
    command: commandLine(dir, args),
    sample() {
      fs.rmSync(path.join(dir, output), { force: true });
      fs.writeFileSync(memoryFile, '');
      const outcome = runNode(['--require', PEAK_MEMORY, ...args], dir, BUILD_TIMEOUT, {
        PEAK_MEMORY_FILE: memoryFile,
      });
      if (outcome.failure) return outcome;
      verified ??= workerJob({ worker: 'verifying', dir, output, ...verify }, BUILD_TIMEOUT).sample();
      const memory = Math.max(...fs.readFileSync(memoryFile, 'utf8').trim().split('\n').map(Number));
      return verified.failure ? verified : { time: outcome.time, memory };
    },
  };
}

function shapeJob(name, shape, size, workspace, options = {}) {
  const dir = workspace.project(name, () => SHAPES[shape].files(size), options.kilnDir);
  return dumpJob({ dir, output: 'container.gen.js', verify: { measure: 'shape', shape, size }, ...options });
}

const ofKiln = (entries) => (context) => (context.contenders.includes('kiln') ? entries(context) : []);

export default {
  build: {
    entries: ofKiln(() => ['graph', 'app'].flatMap((project) => [`${project}-current`, `${project}-released`])),
    prepare(entry, { workspace, sizes }) {
      const kilnDir = entry.endsWith('-released') ? installRelease() : KILN_DIR;
      if (!kilnDir) return { unsupported: 'needs the git history' };
      if (entry.startsWith('graph')) return shapeJob(entry, 'graph', sizes.largeGraph, workspace, { kilnDir });
      const dir = workspace.project(entry, () => appFiles(sizes.app), kilnDir);
      return dumpJob({ dir, output: 'src/container.gen.ts', kilnDir, verify: { measure: 'app' } });
    },
  },

  rebuild: {
    leastRounds: 2,
    seconds: 10,
    entries: ofKiln(() => ['app']),
    prepare(_, { workspace, sizes: { app, edits } }) {
      const dir = workspace.project('rebuild', () => appFiles(app));
      return workerJob({ worker: 'rebuilding', measure: 'rebuild', dir, size: app, edits }, BUILD_TIMEOUT);
    },
  },

  growth: {
    leastRounds: 1,
    entries: ofKiln(({ sizes, large }) =>
      [sizes.smallGraph, sizes.largeGraph, ...(large ? [sizes.hugeGraph] : [])].flatMap((size) =>
        Object.keys(SHAPES).map((shape) => `${shape}-${size}`),
      ),
    ),
    prepare(entry, { workspace }) {
      const [shape, size] = entry.split('-');
      return shapeJob(`growth-${entry}`, shape, Number(size), workspace, { input: SHAPES[shape].input });
    },
  },
};
