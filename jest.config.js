module.exports = {
  roots: ['<rootDir>/test'],
  testMatch: ['**/*.test.ts'],
  testTimeout: 120_000,
  transform: { '\\.[cm]?ts$': ['ts-jest', { tsconfig: '<rootDir>/test/tsconfig.json', diagnostics: false }] },
  moduleNameMapper: {
    '^kiln-di$': '<rootDir>/src/index.ts',
    '^kiln-di/(runtime|decorators)$': '<rootDir>/src/$1/index.ts',
  },
  resolver: '<rootDir>/test/support/resolver.js',
};
