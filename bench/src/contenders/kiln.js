/** The definitions of a graph whose classes are in `classesFile`. */
export function definitionsOf(graph, classesFile, key = 'id') {
  const classOf = ({ className }) => `${classesFile}#${className}`;
  const idOf = (one) => (key === 'id' ? one.id : classOf(one));
  return graph.map((one) => ({
    id: idOf(one),
    class: classOf(one),
    ...(one.public && { public: true }),
    ...(one.lifetime !== 'singleton' && { lifetime: one.lifetime }),
    needs: one.needs.map((index) => idOf(graph[index])),
  }));
}

const kiln = {
  package: 'kiln-di',
  keys: ['id', 'class'],

  get: (container, key) => container.get(key),
  open: (container) => container.createScope(),
  openTenant: (container) => container.createScope({ level: 'tenant' }),
  getScoped: (scope, key) => scope.get(key),
  close: (scope) => scope.dispose(),
};

/** In place of `wiring`, each has the `dump` to make. Those with flags differ only in what they import. */
export default {
  kiln: { ...kiln, label: 'Kiln, .js dump', dump: { extension: 'js' } },
  'kiln-ts': { ...kiln, label: 'Kiln, .ts dump', dump: { extension: 'ts' } },
  'kiln-released': { ...kiln, label: 'Kiln 0.1.0, .js dump', dump: { extension: 'js' }, isReleased: true },
  'kiln-lazy': {
    ...kiln,
    label: 'Kiln, `--lazy-imports`',
    dump: { extension: 'ts', flags: ['--lazy-imports'] },
    bundling: { splitting: true },
    getFirst: (container, key) => container.getAsync(key),
  },
  'kiln-only': { ...kiln, label: 'Kiln, `--only`', dump: { extension: 'ts', flags: ['--only', 'handler0'] } },
};
