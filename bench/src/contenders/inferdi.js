export default {
  label: '@inferdi/inferdi',
  package: '@inferdi/inferdi',
  keys: ['id'],

  wiring(graph, { keyOf, classOf, keysOf, needsOf }) {
    const register = (one) => {
      const { lifetime } = one;
      if (lifetime !== 'transient')
        return `  c.registerClass(${keyOf(one)}, ${classOf(one)}, [${keysOf(one)}], '${lifetime}');`;
      // A factory costs more to load, and less each time that it runs.
      const needs = needsOf(one).map((need) => `c.get(${keyOf(need)})`);
      return `  c.registerFactory(${keyOf(one)}, (c) => new ${classOf(one)}(${needs.join(', ')}), '${lifetime}');`;
    };
    return {
      imports: { '@inferdi/inferdi': ['Container'] },
      body: [
        'function createContainer() {',
        '  const c = new Container({ strict: false });',
        ...graph.map(register),
        '  return c;',
        '}',
      ],
    };
  },

  get: (container, key) => container.get(key),
  open: (container) => container.createScope(),
  getScoped: (scope, key) => scope.get(key),
  // Its synchronous disposal is the faster one.
  close: (scope) => scope[Symbol.dispose](),
};
