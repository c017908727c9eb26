const CACHES = { singleton: 'instanceCachingFactory', scoped: 'instancePerContainerCachingFactory', transient: '' };

export default {
  label: 'tsyringe',
  package: 'tsyringe',
  keys: ['id', 'class'],

  wiring(graph, { keyOf, classOf, needsOf }) {
    const register = (one) => {
      const needs = needsOf(one).map((need) => `c.resolve(${keyOf(need)})`);
      const factory = `${CACHES[one.lifetime]}((c) => new ${classOf(one)}(${needs.join(', ')}))`;
      return `  container.register(${keyOf(one)}, { useFactory: ${factory} });`;
    };
    return {
      imports: { 'reflect-metadata': [], tsyringe: ['container', CACHES.singleton, CACHES.scoped] },
      body: ['function createContainer() {', ...graph.map(register), '  return container;', '}'],
    };
  },

  get: (container, key) => container.resolve(key),
  open: (container) => container.createChildContainer(),
  getScoped: (scope, key) => scope.resolve(key),
  close: (scope) => scope.dispose(),
};
