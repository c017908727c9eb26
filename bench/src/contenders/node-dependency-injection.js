export default {
  label: 'node-dependency-injection',
  package: 'node-dependency-injection',
  keys: ['id', 'class'],

  // Ids are always strings, and get() finds a class among them. It works without compile(), which only adds time.
  wiring: (graph, { classOf, needsOf }) => ({
    imports: { 'node-dependency-injection': ['ContainerBuilder', 'Reference'] },
    body: [
      'function createContainer() {',
      '  const c = new ContainerBuilder();',
      ...graph.map((one) => {
        const needs = needsOf(one).map(({ id }) => `new Reference('${id}')`);
        const sharing = one.lifetime === 'transient' ? '.shared = false' : '';
        return `  c.register('${one.id}', ${classOf(one)}, [${needs.join(', ')}])${sharing};`;
      }),
      '  return c;',
      '}',
    ],
  }),

  get: (container, key) => container.get(key),
};
