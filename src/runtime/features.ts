import { ambientClosure, runInScope } from './ambient.js';
import { buildFresh, buildOnCall, deliverAsync, notBuiltYet, prepare } from './async-services.js';
import type { Feature } from './blueprint.js';
import { cyclesOf } from './cycles.js';
import { Environment } from './environment.js';
import { safeKey } from './forbidden-keys.js';
import type { Hooks } from './hooks.js';
import { closure, forward, LazyIterator } from './lazy-arguments.js';
import { importerOf } from './lazy-imports.js';
import { lazyService } from './lazy-service.js';
import { LazyLocator } from './locator.js';
import { SchemaEnvironment } from './schema-environment.js';
import { buildRow, entriesOf } from './table.js';

function feature(name: string, hooks: Partial<Hooks>): Feature {
  return { name, ...hooks };
}

/** For generated modules that read environment variables. */
export const withEnv: Feature = /* @__PURE__ */ feature('env', {
  environment: (catalog, context, variables) => new Environment(catalog, context, variables),
});

/** For generated modules in which a schema checks environment variables. It comes after `withEnv`. */
export const withSchemas: Feature = /* @__PURE__ */ feature('schemas', {
  environment: (catalog, context, variables) => new SchemaEnvironment(catalog, context, variables),
});

/** For generated modules with async services. */
export const withAsync: Feature = /* @__PURE__ */ feature('async', {
  prepare,
  deliverAsync,
  buildFresh,
  buildOnCall,
  notBuiltYet,
});

/** For generated modules with services that reach themselves. */
export const withCycles: Feature = /* @__PURE__ */ feature('cycles', { cyclesOf });

/** For generated modules with lazy services. */
export const withProxies: Feature = /* @__PURE__ */ feature('proxies', { lazyService });

/** For generated modules with closures, iterators, locators or expressions. */
export const withLazyArguments: Feature = /* @__PURE__ */ feature('lazy arguments', {
  closure,
  forward,
  safeKey,
  iterator: (scope, suppliers, keys) => new LazyIterator(scope, suppliers, keys),
  locator: (scope, suppliers, keys, indexes) => new LazyLocator(scope, suppliers, keys, indexes),
});

/** For generated modules with closures of ambient services. */
export const withAmbient: Feature = /* @__PURE__ */ feature('ambient', { runInScope, ambientClosure });

/** For generated modules that list plain singletons as data. */
export const withTable: Feature = /* @__PURE__ */ feature('table', { entriesOf, buildRow });

/** For generated modules that import each service's module on first need. */
export const withLazyImports: Feature = /* @__PURE__ */ feature('lazy imports', { importerOf });
