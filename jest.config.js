const os = require('node:os');

const isSlowRun = process.env.KILN_SLOW === '1';

module.exports = {
  roots: ['<rootDir>/test', '<rootDir>/packages'],
  // Suites that install packages or start other hosts are named `*.slow.test.ts`, and run apart from the rest.
  testMatch: isSlowRun ? ['**/*.slow.test.ts'] : ['**/*.test.ts', '!**/*.slow.test.ts'],
  // Many tests wait for a child process, so even two cores are worth two workers.
  maxWorkers: Math.max(2, os.availableParallelism() - 1),
  testTimeout: 120_000,
  // On a busy machine, a worker with nothing left open can need more than the default half second to end.
  workerGracefulExitTimeout: 10_000,
  transform: {
    '\\.[cm]?ts$': [
      require.resolve('./tools/node_modules/ts-jest'),
      {
        compiler: require.resolve('./tools/node_modules/typescript'),
        tsconfig: '<rootDir>/test/tsconfig.json',
        diagnostics: false,
      },
    ],
  },
  moduleNameMapper: {
    '/tools/typescript\\.js$': '<rootDir>/test/support/typescript.js',
    '^kiln-di$': '<rootDir>/src/index.ts',
    '^kiln-di/(runtime|decorators)$': '<rootDir>/src/$1/index.ts',
  },
  resolver: '<rootDir>/test/support/resolver.js',
};
