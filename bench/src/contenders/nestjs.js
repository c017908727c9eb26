const SCOPES = { singleton: 'DEFAULT', scoped: 'REQUEST', transient: 'TRANSIENT' };

export default {
  label: 'NestJS',
  package: '@nestjs/core',
  keys: ['id', 'class'],
  awaits: ['transient', 'scoped'],

  wiring: (graph, { keyOf, classOf, keysOf }) => ({
    imports: {
      'reflect-metadata': [],
      '@nestjs/common': ['Module', 'Scope'],
      '@nestjs/core': ['ContextIdFactory', 'NestFactory'],
    },
    body: [
      ...graph.map((one) => `Reflect.defineMetadata('design:paramtypes', [${keysOf(one)}], ${classOf(one)});`),
      'class AppModule {}',
      'Module({ providers: [',
      ...graph.map(
        (one) => `  { provide: ${keyOf(one)}, useClass: ${classOf(one)}, scope: Scope.${SCOPES[one.lifetime]} },`,
      ),
      '] })(AppModule);',
      'const createContainer = async () => ({',
      '  app: await NestFactory.createApplicationContext(AppModule, { logger: false, abortOnError: false }),',
      '  ContextIdFactory,',
      '});',
    ],
  }),

  get: ({ app }, key) => app.get(key),
  getTransient: ({ app }, key) => app.resolve(key),
  open: ({ app, ContextIdFactory }) => ({ app, context: ContextIdFactory.create() }),
  getScoped: ({ app, context }, key) => app.resolve(key, context),
  // Its scopes are only dropped.
  close() {},
};
