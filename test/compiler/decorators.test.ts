import { spawnSync } from 'node:child_process';
import { project } from '../support/project.js';

// In a process of its own, so that each project's tsconfig decides which kind of decorators it has.

const COMMON = {
  'package.json': '{"type": "module"}',
  'services.yaml': `
parameters: {sender: ann}
services:
  _defaults: {autowire: true}
  all: {resource: src}
  app: {alias: App, public: true}`,
  'route.ts':
    "import { createDecorator } from 'kiln-di/decorators';\nexport const Route = createDecorator<[path: string]>();",
  'src/parts.ts': `
    import { Alias, Decorates, Exclude, Lifetime, Tag, When } from 'kiln-di/decorators';
    import { Route } from '../route.js';
    @Alias('mailer') export class Smtp { send() { return 'smtp'; } }
    @Decorates('mailer') export class Retry { constructor(private inner: Smtp) {} send() { return 'retry ' + this.inner.send(); } }
    @Tag('step', { key: 'b' }) export class Second {}
    @Tag('step', { key: 'a', priority: 1 }) @Lifetime('transient') export class First {}
    @Tag('step', { key: 'c' }) @When('prod', 'test') export class InProduction {}
    @Tag('step') @When('dev') export class InDevelopment {}
    @Tag('step') @Exclude() export class Never {}
    @Route('/users') export class Users { @Route('/users/1') show() {} }`,
  'main.mjs': `
    import { ContainerBuilder } from 'kiln-di';
    const builder = new ContainerBuilder({ environment: 'prod' });
    await builder.load('services.yaml');
    const { Route } = await import('./route.ts');
    builder.registerDecorator(Route, (definition, [path], method) => definition.tag('route', { path, method }));
    let routes;
    builder.addCompilerPass({ process: (each) => (routes = [...each.findTaggedServiceIds('route').values()].flat()) });
    const env = { PORT: '25' };
    await builder.dump('container.gen.mjs');
    const containers = [await builder.compile({ env }), (await import('./container.gen.mjs')).createContainer({ env })];
    const seen = containers.map((container) => {
      const [mailer, sender, port, steps, byKey, gone] = container.get('app').args;
      const names = [...steps].map((step) => step.constructor.name);
      const setter = container.get('app').setter.map((each) => each.constructor.name);
      return [mailer.send(), sender, port, names, [...byKey.keys()], byKey.get('a') === byKey.get('a'), gone, setter];
    });
    console.log(JSON.stringify({ seen, routes }));`,
};

const IMPORTS = `
  import { Arguments, Inject, InjectEnv, InjectIterator, InjectLocator, InjectParameter, Required } from 'kiln-di/decorators';
  import type { Second } from './parts.js';`;

const LEGACY = `${IMPORTS}
  abstract class Base {
    args: unknown[];
    constructor(
      @Inject('mailer') mailer: unknown, @InjectParameter('sender') sender: string, @InjectEnv('int:PORT') port: number,
      @InjectIterator('step') steps: unknown, @InjectLocator('step', { indexBy: 'key' }) byKey: unknown,
      @Inject('gone', { optional: true }) gone: unknown,
    ) { this.args = [...arguments]; }
  }
  export class App extends Base {
    setter: unknown[] = [];
    @Required() set(second: Second, @InjectEnv('int:PORT') port: number) { this.setter = [second, port]; }
  }`;

const STANDARD = `${IMPORTS}
  @Arguments({
    mailer: Inject('mailer'), sender: InjectParameter('sender'), port: InjectEnv('int:PORT'), steps: InjectIterator('step'),
    byKey: InjectLocator('step', { indexBy: 'key' }), gone: Inject('gone', { optional: true }),
  })
  export class App {
    args: unknown[];
    setter: unknown[] = [];
    constructor(mailer: unknown, sender: string, port: number, steps: unknown, byKey: unknown, gone: unknown) { this.args = [...arguments]; }
    @Required() @Arguments({ port: InjectEnv('int:PORT') }) set(second: Second, port: number) { this.setter = [second, port]; }
  }`;

function run(files) {
  const { stdout, stderr } = spawnSync(process.execPath, ['main.mjs'], { cwd: project(files), encoding: 'utf8' });
  expect(stderr).toBe('');
  return JSON.parse(stdout);
}

test.each([
  ['legacy', LEGACY, true],
  ['standard', STANDARD, false],
])('%s decorators, in memory and dumped', (_, app, experimentalDecorators) => {
  const tsconfig = JSON.stringify({ compilerOptions: { experimentalDecorators } });
  const wired = [
    'retry smtp',
    'ann',
    25,
    ['First', 'Second', 'InProduction'],
    ['a', 'b', 'c'],
    false,
    null,
    ['Second', 'Number'],
  ];
  expect(run({ ...COMMON, 'tsconfig.json': tsconfig, 'src/app.ts': app })).toEqual({
    seen: [wired, wired],
    routes: [{ path: '/users' }, { path: '/users/1', method: 'show' }],
  });
});

describe.each([
  ['legacy', true],
  ['standard', false],
])('%s decorators', (_, experimentalDecorators) => {
  /** Prints what `shown` gives for the compiled `container`, or else the error. */
  const outcomeOf = (source: string, shown = 'null') =>
    run({
      'package.json': '{"type": "module"}',
      'tsconfig.json': JSON.stringify({ compilerOptions: { experimentalDecorators } }),
      'services.yaml': 'services: {all: {resource: app.ts, autowire: true, public: true}}',
      'app.ts': `import { Arguments, Exclude, Inject, InjectEnv, Lifetime, Required } from 'kiln-di/decorators';\n${source}`,
      'main.mjs': `
        import { ContainerBuilder } from 'kiln-di';
        const builder = new ContainerBuilder();
        const show = async () => {
          await builder.load('services.yaml');
          const container = await builder.compile();
          const app = await import('./app.ts');
          return ${shown};
        };
        console.log(JSON.stringify(await show().catch((error) => error.message)));`,
    });

  test('hold below one that wraps the class or the method, and are not inherited', () => {
    const source = `
      const Anonymous = (Base: any) => class extends Base {};
      const Named = (Base: any) => class Wrapper extends Base {};
      const Renamed = (Base: any) => Object.defineProperty(class extends Base {}, 'name', { value: Base.name });
      const Logged = (method: any, _: any, descriptor?: any) => {
        const original = descriptor?.value ?? method;
        const value = function (this: any, ...args: unknown[]) { return original.apply(this, args); };
        return descriptor ? { ...descriptor, value } : value;
      };
      @Anonymous @Lifetime('transient') export class A {}
      @Named @Lifetime('transient') export class B {}
      @Renamed @Lifetime('transient') export class C {}
      export class Child extends A {}
      @Named @Exclude() export class Never {}
      export class Setter { got: unknown; @Logged @Required() set(b: B) { this.got = b; } }`;
    const shown = `[
      [app.A, app.B, app.C, app.Child].map((type) => container.get(type) === container.get(type)),
      container.has(app.Never),
      container.get(app.Setter).got instanceof app.B,
    ]`;
    expect(outcomeOf(source, shown)).toEqual([[false, false, false, true], false, true]);
  });

  test.each(["@Inject('a') part: unknown;", '@Required() set part(value: unknown) {}', '@Required() static part() {}'])(
    'are refused on %s',
    (member) => {
      expect(outcomeOf(`export class App { ${member} }`)).toMatch(
        /^app\.ts:\d+:\d+: .*cannot go on "part".*constructor/,
      );
    },
  );

  test('a mistyped name in @Arguments is a fault', () => {
    const source = "@Arguments({ prot: InjectEnv('int:PORT') })\nexport class App { constructor(port = 1) {} }";
    expect(outcomeOf(source)).toMatch(/^app\.ts:3:\d+: [^]*Did you mean "port"\?/);
  });
});

test('design:paramtypes is used where there is no source to read', () => {
  const main = `
    import 'kiln-di/decorators';
    import { ContainerBuilder } from 'kiln-di';
    const [Clock, App] = new Function('return [class Clock {}, class App { constructor(clock) { this.clock = clock; } }]')();
    Reflect.defineMetadata('design:paramtypes', [Clock], App);
    const builder = new ContainerBuilder();
    builder.register('clock', Clock).private();
    builder.register(App).autowire();
    console.log((await builder.compile()).get(App).clock instanceof Clock);`;
  expect(run({ 'main.mjs': main })).toBe(true);
});
