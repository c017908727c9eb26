// The quick suites again, with Fastify 4, Hono 4.0, and an Express 5 that has no tracing channel.
jest.mock('express', () => require('./companions.js').companion('express5.1'));
jest.mock('fastify', () => require('./companions.js').companion('fastify4'));
jest.mock('hono', () => require('./companions.js').companion('hono4.0'));
jest.mock('hono/cors', () => require('./companions.js').companion('hono4.0/cors'));
jest.mock('hono/streaming', () => require('./companions.js').companion('hono4.0/streaming'));

test('the older versions are in use', () => {
  expect([require('fastify')().version, require('express').Router().listRoutes]).toEqual(['4.29.1', undefined]);
});

describe.each(['every-framework', 'node-frameworks', 'hono', 'outcomes'])('%s', (suite) => {
  require(`./${suite}.test.js`);
});

describe('errors', () => {
  // Hono 4.0 takes a status from nothing but an HTTPException.
  jest.dontMock('hono');
  require('./errors.test.js');
});
