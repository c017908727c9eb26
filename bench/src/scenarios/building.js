import fs from 'node:fs';
import path from 'node:path';
import { appFiles, FOUR_SERVICES, fourServicesFiles, projectFiles } from '../app.js';
import { SHAPES } from '../build-shapes.js';
import { installRelease } from '../install.js';
import { HAS_PROCESS_TABLE } from '../process-tree.js';
import {
  BUILD_TIMEOUT,
  canCountCpu,
  commandLine,
  kilnCommand,
  measureBuild,
  runNode,
  tscCommand,
  workerJob,
} from '../processes.js';
import { formatCount } from '../report/figures.js';
import { KILN_DIR } from '../workspace.js';

const IN_TYPESCRIPT = { input: 'services.yaml', output: 'src/container.gen.ts' };

const ofShape = (shape, size) => ({
  files: () => SHAPES[shape].files(size),
  input: SHAPES[shape].input ?? 'services.yaml',
  output: 'container.gen.js',
  verify: { measure: 'shape', shape, size },
});

/** The projects that are built beside `tsc` and the last release. One with no `input` is set up by `kiln init`. */
export const PROJECTS = {
  init: {
    label: () => '4 services, from `kiln init`',
    at: () => ({
      output: IN_TYPESCRIPT.output,
      files: () => projectFiles(FOUR_SERVICES),
      verify: { measure: 'fourServices' },
    }),
  },
  plain: {
    label: () => '4 services, from a services file',
    at: () => ({ ...IN_TYPESCRIPT, files: fourServicesFiles, verify: { measure: 'fourServices' } }),
  },
  app: {
    label: ({ app }) => `App(${formatCount(app)})`,
    at: ({ app }) => ({ ...IN_TYPESCRIPT, files: () => appFiles(app), verify: { measure: 'app' } }),
  },
  graph: {
    label: ({ largeGraph }) => `Graph(${formatCount(largeGraph)})`,
    at: ({ largeGraph }) => ({ ...ofShape('graph', largeGraph), tscArgs: ['--allowJs', 'classes.js'] }),
  },
};

/** Times the whole of `kiln dump`. Unless it `keepsOutput`, the dump is deleted first, so that no cache can answer. */
function dumpJob(name, { files, input, output, verify }, workspace, { kilnDir = KILN_DIR, keepsOutput = false } = {}) {
  const dir = workspace.project(name, files, kilnDir);
  const kiln = kilnCommand(kilnDir);
  const args = [kiln, 'dump', ...(input ? [input] : []), '--out', output];
  for (const step of [...(input ? [] : [[kiln, 'init']]), ...(keepsOutput ? [args] : [])]) {
    const outcome = runNode(step, dir, BUILD_TIMEOUT);
    if (outcome.failure) return outcome;
  }
  let verified;
  return {
    command: commandLine(dir, args),
    sample() {
      if (!keepsOutput) fs.rmSync(path.join(dir, output), { force: true });
      const outcome = measureBuild([process.execPath, ...args], dir);
      if (outcome.failure) return outcome;
      verified ??= workerJob({ worker: 'verifying', dir, output, ...verify }, BUILD_TIMEOUT).sample();
      return verified.failure ? verified : outcome;
    },
  };
}

/** In a copy of the project that has no dump, so that `tsc` checks the services alone. */
function tscJob(name, { files, tscArgs = [] }, workspace) {
  const dir = workspace.project(name, files);
  const args = ['--noEmit', ...tscArgs];
  return { command: commandLine(dir, args, tscCommand()), sample: () => measureBuild([tscCommand(), ...args], dir) };
}

const ofKiln = (entries) => (context) => (context.contenders.includes('kiln') ? entries(context) : []);

/** A scenario with an entry `PROJECT-BUILDER` for each pair. The builder is `current`, `released` or `tsc`. */
function comparison(scenario, projects, builders, jobFor) {
  return {
    entries: ofKiln(() => projects.flatMap((project) => builders.map((builder) => `${project}-${builder}`))),
    prepare(entry, { workspace, sizes }) {
      const [projectName, builder] = entry.split('-');
      const [name, project] = [`${scenario}-${entry}`, PROJECTS[projectName].at(sizes)];
      if (builder === 'tsc') return tscJob(name, project, workspace);
      const kilnDir = builder === 'released' ? installRelease() : KILN_DIR;
      return kilnDir ? jobFor({ name, project, kilnDir, workspace, sizes }) : { unsupported: 'needs the git history' };
    },
  };
}

const VERSIONS = ['current', 'released'];

export default {
  build: {
    seconds: 3,
    ...comparison('build', Object.keys(PROJECTS), [...VERSIONS, 'tsc'], ({ name, project, kilnDir, workspace }) =>
      dumpJob(name, project, workspace, { kilnDir }),
    ),
  },

  unchanged: {
    seconds: 1,
    ...comparison('unchanged', Object.keys(PROJECTS), VERSIONS, ({ name, project, kilnDir, workspace }) =>
      dumpJob(name, project, workspace, { kilnDir, keepsOutput: true }),
    ),
  },

  rebuild: {
    leastRounds: 2,
    ...comparison('rebuild', ['app'], VERSIONS, ({ name, project, kilnDir, workspace, sizes: { edits } }) => {
      const dir = workspace.project(name, project.files, kilnDir);
      const job = { worker: 'rebuilding', measure: 'rebuild', dir, kilnDir, edits, countsCpu: canCountCpu() };
      return workerJob(job, BUILD_TIMEOUT);
    }),
  },

  editor: {
    leastRounds: 2,
    entries: ofKiln(() => ['app']),
    prepare(_, { workspace, sizes: { app, edits } }) {
      const [dir, watchedDir] = ['editor', 'editor-watched'].map((name) =>
        workspace.project(name, () => appFiles(app)),
      );
      return workerJob({ worker: 'editing', measure: 'edit', dir, watchedDir, edits }, BUILD_TIMEOUT);
    },
  },

  'watch-memory': {
    leastRounds: 1,
    entries: ofKiln(() => ['plain']),
    prepare(_, { workspace, sizes: { rebuilds } }) {
      if (!HAS_PROCESS_TABLE) return { unsupported: 'needs Linux' };
      const dir = workspace.project('watch-memory', fourServicesFiles);
      return workerJob({ worker: 'rebuilding', measure: 'memory', dir, rebuilds }, BUILD_TIMEOUT);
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
      return dumpJob(`growth-${entry}`, ofShape(shape, Number(size)), workspace);
    },
  },
};
