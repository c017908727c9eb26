export default {
  label: 'hand-written',
  keys: ['id', 'class'],

  wiring(graph, { keyOf, classOf, needsOf }) {
    const call = ({ className, lifetime }) => `get${className}(${lifetime === 'scoped' ? 'scope' : ''})`;
    const getter = (one) => {
      const build = `new ${classOf(one)}(${needsOf(one).map(call).join(', ')})`;
      if (one.lifetime === 'transient') return `function ${call(one)} { return ${build}; }`;
      if (one.lifetime === 'scoped') return `function ${call(one)} { return (scope.${one.id} ??= ${build}); }`;
      return `let ${one.id}; function ${call(one)} { return (${one.id} ??= ${build}); }`;
    };
    const scoped = graph.filter(({ lifetime }) => lifetime === 'scoped');
    return {
      body: [
        ...graph.map(getter),
        'const getters = new Map();',
        ...graph.map((one) => `getters.set(${keyOf(one)}, get${one.className});`),
        'class Scope {',
        `  constructor() { this.disposed = false; ${scoped.map(({ id }) => `this.${id} = undefined;`).join(' ')} }`,
        '  get(key) { return getters.get(key)(this); }',
        '  dispose() { this.disposed = true; }',
        '}',
        'const createContainer = () => ({ get: (key) => getters.get(key)(), createScope: () => new Scope() });',
      ],
    };
  },

  get: (container, key) => container.get(key),
  open: (container) => container.createScope(),
  getScoped: (scope, key) => scope.get(key),
  close: (scope) => scope.dispose(),
};
