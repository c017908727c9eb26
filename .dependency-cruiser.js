/** The folders of `src`, lowest first. Each may import only those before it, even for types. docs/architecture.md says why. */
const layers = [
  'runtime',
  'adapters',
  'decorators',
  'support',
  'model',
  'analysis',
  'execution',
  'options',
  'cache',
  'formats',
  'loader',
  'extension',
  'compiler',
  'codegen',
  'builder',
  'plugins',
  'cli',
];

const atRunTime = { dependencyTypesNot: ['type-only', 'type-import'] };

module.exports = {
  forbidden: [
    ...layers.map((layer, position) => ({
      name: `layer-${layer}`,
      severity: 'error',
      from: { path: `^src/${layer}/` },
      to: { path: '^src/', pathNot: `^src/(${layers.slice(0, position + 1).join('|')})/` },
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
      name: 'production-loads-no-package',
      comment:
        'These folders are copied to kiln-di-runtime, which has no dependency. The entry that is excepted is not.',
      severity: 'error',
      from: { path: '^src/(adapters|decorators)/', pathNot: '^src/decorators/index\\.ts$' },
      to: {
        pathNot: '^src/(runtime|adapters|decorators)/',
        dependencyTypesNot: [...atRunTime.dependencyTypesNot, 'core'],
      },
    },
    {
      name: 'decorators-load-only-reflect-metadata',
      severity: 'error',
      from: { path: '^src/decorators/' },
      to: { pathNot: '^src/decorators/|reflect-metadata', ...atRunTime },
    },
    {
      name: 'packages-import-by-name',
      comment: 'A path out of its own folder would lead nowhere once the package is installed.',
      severity: 'error',
      from: { path: '^packages/([^/]+)/', pathNot: '^packages/[^/]+/test/' },
      to: { dependencyTypes: ['local'], pathNot: '^packages/$1/' },
    },
    { name: 'no-run-time-cycle', severity: 'error', from: {}, to: { circular: true, viaOnly: atRunTime } },
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    exclude: { path: '^packages/[^/]+/dist/' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
  },
};
