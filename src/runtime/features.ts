import { ambientClosure, ambientScope, currentWithin, isAway, makeCurrent } from './ambient.js';
import { buildFresh, buildOnCall, deliverAsync, notBuiltYet, prepare } from './async-services.js';
import type { Context, Feature } from './blueprint.js';
import type { BuildContext } from './build-context.js';
import { ContainerConditions } from './conditions.js';
import { cyclesOf } from './cycles.js';
import { Environment } from './environment.js';
import { safeKey } from './forbidden-keys.js';
import type { FeatureWithContext, Hooks } from './hooks.js';
import { asyncClosure, closure, forward, LazyIterator } from './lazy-arguments.js';
import { importerOf } from './lazy-imports.js';
import { lazyService } from './lazy-service.js';
import { openAtLevel } from './levels.js';
import { LazyLocator } from './locator.js';
import { outcomeOf } from './outcome.js';
import { SchemaEnvironment } from './schema-environment.js';
import { inScopes } from './scoped-locator.js';
import { starterOf } from './starting.js';
import { buildRow, entriesOf } from './table.js';
import { servicesInUse } from './usage.js';

type ContextMethods = {
  [Name in keyof Context]?: Context[Name] extends (...args: infer Args) => unknown
    ? (this: BuildContext, ...args: Args) => unknown
    : never;
};

function feature(name: string, hooks: Partial<Hooks>, context?: ContextMethods): FeatureWithContext {
  return { name, ...hooks, context };
}

/** For generated modules that read environment variables. */
export const withEnv: Feature = /* @__PURE__ */ feature(
  'env',
  {
    environment: (catalog, context, variables) => new Environment(catalog, context, variables),
    checkEnv(container) {
      const failures: unknown[] = [];
      container.environment!.checkAll(servicesInUse(container, failures), failures);
    },
  },
  {
    env(expression) {
      return this.scope.container.environment!.read(expression);
    },
    envText(expression) {
      return this.env(`string:${expression}`);
    },
    option(path, source, value, rule, tests = []) {
      return this.scope.container.environment!.checkOption(path, source, value, rule, tests);
    },
  },
);

/** For generated modules in which a schema checks environment variables. It comes after `withEnv`. */
export const withSchemas: Feature = /* @__PURE__ */ feature('schemas', {
  environment: (catalog, context, variables) => new SchemaEnvironment(catalog, context, variables),
});

/** For generated modules with async services. */
export const withAsync: Feature = /* @__PURE__ */ feature(
  'async',
  {
    prepare,
    deliverAsync,
    notBuiltYet,
  },
  {
    fresh(index) {
      return buildFresh(this, this.scope.serviceAt(index));
    },
    buildAsync(index, callArguments) {
      return buildOnCall(this.scope, this.scope.serviceAt(index), callArguments);
    },
  },
);

/** For generated modules with services that reach themselves. */
export const withCycles: Feature = /* @__PURE__ */ feature('cycles', { cyclesOf });

/** For generated modules with lazy services. */
export const withProxies: Feature = /* @__PURE__ */ feature('proxies', { lazyService });

/** For generated modules with closures, iterators, locators or expressions. */
export const withLazyArguments: Feature = /* @__PURE__ */ feature(
  'lazy arguments',
  {},
  {
    closure(supplier) {
      return closure(this.scope, supplier);
    },
    asyncClosure(index, isAmbient) {
      return asyncClosure(this.scope, this.scope.serviceAt(index), isAmbient);
    },
    forward(supplier, method) {
      return forward(this.scope, supplier, method);
    },
    iterator(suppliers, keys) {
      return new LazyIterator(this.scope, suppliers, keys);
    },
    locator(suppliers, keys, indexes) {
      return new LazyLocator(this.scope, suppliers, keys, indexes);
    },
    key: safeKey,
  },
);

/** For generated modules with closures of ambient services. */
export const withAmbient: Feature = /* @__PURE__ */ feature(
  'ambient',
  { makeCurrent, ambientScope, currentWithin, isAway },
  {
    ambient(supplier, index, orNull) {
      return ambientClosure(this.scope, supplier, this.scope.serviceAt(index), orNull);
    },
  },
);

/** For generated modules with a `ScopedLocator`. */
export const withScopedLocators: Feature = /* @__PURE__ */ feature(
  'scoped locators',
  {},
  {
    inScopes(locator) {
      return inScopes(this.scope, locator);
    },
  },
);

/** For generated modules with levels of scope. */
export const withLevels: Feature = /* @__PURE__ */ feature(
  'levels',
  { openAtLevel },
  {
    outer(level, slot) {
      const { scope } = this;
      return (scope.parent?.depth === level ? scope.parent : scope.atDepth(level))?.scoped[slot];
    },
  },
);

/** For generated modules with `on_success` or `on_failure`. */
export const withOutcomes: Feature = /* @__PURE__ */ feature('outcomes', { outcomeOf });

/** For generated modules with an `if` or a `switch`. */
export const withConditions: Feature = /* @__PURE__ */ feature(
  'conditions',
  {
    conditions: (container) => new ContainerConditions(container),
  },
  {
    isOn(index) {
      return this.scope.container.conditions!.isOn(this.scope.serviceAt(index));
    },
    chosen(index) {
      return this.scope.container.conditions!.chosenBy(this.scope.serviceAt(index));
    },
  },
);

/** For generated modules with `start` or `stop`. */
export const withStarting: Feature = /* @__PURE__ */ feature('starting', {
  start: (container) => starterOf(container).start(),
  stop: (container) => starterOf(container).stop(),
});

/** For generated modules that list plain singletons as data. */
export const withTable: Feature = /* @__PURE__ */ feature('table', { entriesOf, buildRow });

/** For generated modules that import each service's module on first need. */
export const withLazyImports: Feature = /* @__PURE__ */ feature('lazy imports', { importerOf });
