/** A package whose functions are all decorator factories that do nothing. `script` and `types` add to it. */
function stub(name: string, functions: string[], { script = '', types = '', manifest = {} } = {}) {
  return {
    [`node_modules/${name}/package.json`]: JSON.stringify({ name, version: '1.0.0', ...manifest }),
    [`node_modules/${name}/index.js`]: [...functions.map((each) => `exports.${each} = () => () => {};`), script].join(
      '\n',
    ),
    [`node_modules/${name}/index.d.ts`]: [
      ...functions.map((each) => `export declare function ${each}(...args: unknown[]): any;`),
      types,
    ].join('\n'),
  };
}

const ON_NEST = { peerDependencies: { '@nestjs/common': '*' } };

/** The names that other containers export. `fixtures/faults/warnings` has projects with the real packages. */
export const FOREIGN_PACKAGES = {
  ...stub('@nestjs/common', ['Inject', 'Injectable', 'Controller', 'Optional', 'forwardRef', 'applyDecorators'], {
    script: 'exports.Scope = {};',
    types: `export declare enum Scope { DEFAULT, TRANSIENT, REQUEST }
      export interface OnModuleInit { onModuleInit(): unknown }`,
  }),
  ...stub('inversify', ['inject', 'injectable', 'multiInject', 'named', 'optional', 'postConstruct', 'preDestroy']),
  ...stub('tsyringe', ['inject', 'injectAll', 'injectable', 'singleton', 'scoped'], {
    script: 'exports.Lifecycle = {};',
    types: 'export declare enum Lifecycle { ResolutionScoped, ContainerScoped }',
  }),
  ...stub('typedi', ['Inject', 'Service'], {
    script: 'exports.Token = class {};',
    types: 'export declare class Token { constructor(name?: string) }',
  }),
  ...stub('nest-pools', [], {
    script: "exports.UsePool = (name) => require('@nestjs/common').Inject(`pool ${name}`);",
    types: 'export declare const UsePool: (name?: string) => any;',
    manifest: ON_NEST,
  }),
  ...stub('nest-docs', ['Documented'], { manifest: ON_NEST }),
};

export const DECORATORS_TSCONFIG = JSON.stringify({
  compilerOptions: { strict: true, module: 'nodenext', target: 'es2022', experimentalDecorators: true },
});
