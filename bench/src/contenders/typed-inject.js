export default {
  label: 'typed-inject',
  package: 'typed-inject',
  keys: ['id'],

  wiring(graph, { keyOf, classOf, keysOf }) {
    const provide = (one) =>
      `  c = c.provideClass(${keyOf(one)}, ${classOf(one)}, Scope.${one.lifetime === 'transient' ? 'Transient' : 'Singleton'});`;
    return {
      imports: { 'typed-inject': ['createInjector', 'Scope'] },
      body: [
        ...graph.map((one) => `${classOf(one)}.inject = [${keysOf(one)}];`),
        'function createScope(parent) {',
        '  const child = parent.createChildInjector();',
        '  let c = child;',
        ...graph.filter(({ lifetime }) => lifetime === 'scoped').map(provide),
        '  return { child, last: c };',
        '}',
        'function createContainer() {',
        '  let c = createInjector();',
        // A service sees only those that were provided before it.
        ...graph
          .filter(({ lifetime }) => lifetime !== 'scoped')
          .reverse()
          .map(provide),
        '  return { root: c, createScope };',
        '}',
      ],
    };
  },

  get: ({ root }, key) => root.resolve(key),
  open: ({ root, createScope }) => createScope(root),
  getScoped: ({ last }, key) => last.resolve(key),
  close: ({ child }) => child.dispose(),
};
