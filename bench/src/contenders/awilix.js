export default {
  label: 'awilix',
  package: 'awilix',
  keys: ['id'],

  // Factories over the proxy are faster than asClass() in classic mode, which parses each constructor.
  wiring(graph, { keyOf, classOf, needsOf }) {
    const register = (one) => {
      const needs = needsOf(one).map(({ id }) => `cradle.${id}`);
      const factory = `(cradle) => new ${classOf(one)}(${needs.join(', ')})`;
      return `  c.register(${keyOf(one)}, awilix.asFunction(${factory}, { lifetime: '${one.lifetime.toUpperCase()}' }));`;
    };
    return {
      imports: { awilix: 'awilix' },
      body: [
        'function createContainer() {',
        '  const c = awilix.createContainer();',
        ...graph.map(register),
        '  return c;',
        '}',
      ],
    };
  },

  get: (container, key) => container.resolve(key),
  open: (container) => container.createScope(),
  getScoped: (scope, key) => scope.resolve(key),
  close: (scope) => scope.dispose(),
};
