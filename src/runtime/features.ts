import { freshInstance, getAsync, notBuiltYet, prepare } from './async-services.js';
import { closure, forward, LazyIterator, LazyLocator } from './collections.js';
import { cyclesOf } from './cycles.js';
import { Environment } from './environment.js';
import type { Feature } from './feature.js';
import { safeKey } from './forbidden-keys.js';
import { lazyService } from './lazy-service.js';
import { buildRow, entriesOf } from './table.js';

/** For generated modules that read environment variables. */
export const withEnv: Feature = {
  name: 'env',
  hooks: { environment: (shared, variables) => new Environment(shared, variables) },
};

/** For generated modules with async services. */
export const withAsync: Feature = { name: 'async', hooks: { prepare, getAsync, fresh: freshInstance, notBuiltYet } };

/** For generated modules with services that reach themselves. */
export const withCycles: Feature = { name: 'cycles', hooks: { cycles: cyclesOf } };

/** For generated modules with lazy services. */
export const withProxies: Feature = { name: 'proxies', hooks: { lazyProxy: lazyService } };

/** For generated modules with closures, iterators, locators or expressions. */
export const withLazyArguments: Feature = {
  name: 'lazy arguments',
  hooks: {
    closure,
    forward,
    safeKey,
    iterator: (owner, suppliers, keys) => new LazyIterator(owner, suppliers, keys),
    locator: (owner, suppliers, keys) => new LazyLocator(owner, suppliers, keys),
  },
};

/** For generated modules that list plain singletons as data. */
export const withTable: Feature = { name: 'table', hooks: { entries: entriesOf, buildRow } };
