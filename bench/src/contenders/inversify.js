const SCOPES = { singleton: 'inSingletonScope', scoped: 'inSingletonScope', transient: 'inTransientScope' };

export default {
  label: 'inversify',
  package: 'inversify',
  keys: ['id', 'class'],

  // Classes with metadata resolve faster than toResolvedValue() factories.
  wiring(graph, { keyOf, classOf, needsOf }) {
    const annotate = (one) => needsOf(one).map((need, i) => `decorate(inject(${keyOf(need)}), ${classOf(one)}, ${i});`);
    const bind = (one) => `  c.bind(${keyOf(one)}).to(${classOf(one)}).${SCOPES[one.lifetime]}();`;
    return {
      imports: { inversify: ['Container', 'decorate', 'inject'] },
      body: [
        ...graph.flatMap(annotate),
        // It has no scope that outlives one get(), so a request is a child container, too short-lived to compile.
        'function createScope(parent) {',
        '  const c = new Container({ parent, jitless: true });',
        ...graph.filter(({ lifetime }) => lifetime === 'scoped').map(bind),
        '  return c;',
        '}',
        'function createContainer() {',
        '  const c = new Container({ jitless: false });',
        ...graph.filter(({ lifetime }) => lifetime !== 'scoped').map(bind),
        '  return { root: c, createScope };',
        '}',
      ],
    };
  },

  get: ({ root }, key) => root.get(key),
  open: ({ root, createScope }) => createScope(root),
  getScoped: (scope, key) => scope.get(key),
  close: (scope) => scope.unbindAll(),
};
