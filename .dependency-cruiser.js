/** What each folder of `src` may import, besides itself. docs/architecture.md says why. */
const layers = {
  runtime: [],
  decorators: [],
  definition: ['runtime'],
  config: ['runtime', 'definition'],
  reflection: ['runtime', 'definition'],
  cache: ['runtime', 'definition'],
  loader: ['runtime', 'definition', 'reflection'],
  extension: ['runtime', 'definition', 'config'],
  compiler: ['runtime', 'definition', 'reflection', 'extension'],
  dumper: ['runtime', 'definition'],
};

const atRunTime = { dependencyTypesNot: ['type-only', 'type-import'] };

module.exports = {
  forbidden: [
    ...Object.entries(layers).map(([layer, allowed]) => ({
      name: `layer-${layer}`,
      severity: 'error',
      from: { path: `^src/${layer}/` },
      to: { path: '^src/', pathNot: `^src/(${[layer, ...allowed].join('|')})/`, ...atRunTime },
    })),
    {
      name: 'runtime-stands-alone',
      severity: 'error',
      from: { path: '^src/runtime/' },
      to: { pathNot: '^src/runtime/' },
    },
    {
      name: 'one-copy-of-the-runtime',
      comment: 'The entry is bundled, so these files would give second copies of its classes.',
      severity: 'error',
      from: { pathNot: '^src/runtime/' },
      to: { path: '^src/runtime/(kiln-error|errors|container)\\.ts$', ...atRunTime },
    },
    {
      name: 'decorators-load-only-reflect-metadata',
      severity: 'error',
      from: { path: '^src/decorators/' },
      to: { pathNot: '^src/decorators/|reflect-metadata', ...atRunTime },
    },
    {
      name: 'only-the-cli-imports-the-cli',
      severity: 'error',
      from: { pathNot: '^src/cli/' },
      to: { path: '^src/cli/' },
    },
    { name: 'no-run-time-cycle', severity: 'error', from: {}, to: { circular: true, viaOnly: atRunTime } },
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
  },
};
