/** What @deepkit/type-compiler 1.0.19 emits for a constructor of 0 to 3 parameters that are typed by class. */
const BYTECODE = ['P"0!5w"', 'PP7!2""0#5w$', 'PP7!2"P7#2$"0%5w&', `PP7!2"P7#2$P7%2&"0'5w(`];
const OPTIONS = { singleton: '', scoped: ", scope: 'request'", transient: ', transient: true' };

export default {
  label: '@deepkit/injector',
  package: '@deepkit/injector',
  keys: ['class', 'id'],

  wiring(graph, { key, keyOf, classOf, needsOf }) {
    const reflect = (one) => {
      const parameters = needsOf(one).map((need) => `() => ${classOf(need)}, '${need.id}', `);
      const code = JSON.stringify(BYTECODE[parameters.length]);
      return `${classOf(one)}.__type = [${parameters.join('')}'constructor', '${one.className}', ${code}];`;
    };
    return {
      imports: { '@deepkit/injector': ['InjectorContext'] },
      body: [
        ...graph.map(reflect),
        'const createContainer = () => InjectorContext.forProviders([',
        ...graph.map((one) => `  { provide: ${classOf(one)}${OPTIONS[one.lifetime]} },`),
        ...(key === 'id' ? graph.map((one) => `  { provide: ${keyOf(one)}, useExisting: ${classOf(one)} },`) : []),
        ']);',
      ],
    };
  },

  get: (container, key) => container.get(key),
  open: (container) => container.createChildScope('request'),
  getScoped: (scope, key) => scope.get(key),
  // Its scopes are only dropped.
  close() {},
};
