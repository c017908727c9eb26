/** The baseline of each measure: what one would write with no container, and with no thought of the other measures. */
const BASELINES = {
  get: (graph, words) => [
    ...memoisingFunctions(graph, words),
    `const createContainer = () => new Map([${graph.map((one) => `[${words.keyOf(one)}, get${one.className}()]`).join(', ')}]);`,
  ],

  transient(graph, { classOf, needsOf }) {
    const nested = (one) => `new ${classOf(one)}(${needsOf(one).map(nested).join(', ')})`;
    return [`const createContainer = () => ({ get: () => ${nested(graph[0])} });`];
  },

  scope(graph, { classOf, needsOf }) {
    const scoped = graph.filter(({ lifetime }) => lifetime === 'scoped');
    const use = (one) => (scoped.includes(one) ? `this.${one.id}()` : one.id);
    const build = (one) => `new ${classOf(one)}(${needsOf(one).map(use).join(', ')})`;
    return [
      ...graph.filter((one) => !scoped.includes(one)).map((one) => `const ${one.id} = ${build(one)};`),
      'class Scope {',
      '  disposed = false;',
      ...scoped.map((one) => `  #${one.id}; ${one.id}() { return (this.#${one.id} ??= ${build(one)}); }`),
      getAllOf(scoped),
      '  dispose() { this.disposed = true; }',
      '}',
      'const createContainer = () => ({ createScope: () => new Scope() });',
    ];
  },

  nested(graph, { classOf, needsOf }) {
    const of = (level) => graph.filter(({ lifetime }) => lifetime === level);
    const use = (one, level) =>
      one.lifetime === 'singleton' ? one.id : `this.${one.lifetime === level ? '' : 'tenant.'}${one.id}()`;
    const build = (one) =>
      `new ${classOf(one)}(${needsOf(one)
        .map((need) => use(need, one.lifetime))
        .join(', ')})`;
    const method = (one) => `  #${one.id}; ${one.id}() { return (this.#${one.id} ??= ${build(one)}); }`;
    return [
      ...of('singleton').map((one) => `const ${one.id} = ${build(one)};`),
      'class Tenant {',
      ...of('tenant').map(method),
      '  createScope() { return new Scope(this); }',
      '}',
      'class Scope {',
      '  disposed = false;',
      '  constructor(tenant) { this.tenant = tenant; }',
      ...of('scoped').map(method),
      getAllOf(of('scoped')),
      '  dispose() { this.disposed = true; }',
      '}',
      'const createContainer = () => ({ createTenant: () => new Tenant() });',
    ];
  },

  start: (graph, words) => [
    ...memoisingFunctions(graph, words),
    `const createContainer = () => ({ get: get${graph[0].className} });`,
  ],
};

const getAllOf = (scoped) =>
  `  getAll(ring, slot, mask) { ${scoped.map(({ id }, i) => `ring[(slot + ${i}) & mask] = this.${id}();`).join(' ')} }`;

function memoisingFunctions(graph, { classOf, needsOf }) {
  const call = ({ className }) => `get${className}()`;
  const build = (one) => `new ${classOf(one)}(${needsOf(one).map(call).join(', ')})`;
  return graph.map((one) => `let ${one.id}; function ${call(one)} { return (${one.id} ??= ${build(one)}); }`);
}

export default {
  label: 'hand-written',
  keys: ['id', 'class'],

  wiring: (graph, words) => ({ body: BASELINES[words.measure](graph, words) }),

  get: (container, key) => container.get(key),
  open: (container) => container.createScope(),
  openTenant: (container) => container.createTenant(),
  getAllScoped: (scope, ring, slot, mask) => scope.getAll(ring, slot, mask),
  close: (scope) => scope.dispose(),
};
