export type Entry = string | { readonly linkTo: string };
export type Tree = Record<string, Entry>;

/** Names a part of the project that can be edited, and gives its present variant. The project starts with the first. */
export type Vary = <T>(part: string, ...variants: T[]) => T;

export const SERVICES_FILE = 'config/services.yaml';
export const DUMP = 'src/container.gen.ts';

/**
 * A small project, as a function of its edits. Most variants change the dump, since only those can show a stale one.
 * Few lead to a warning or a fault, after which Kiln keeps nothing that could be stale.
 */
export function projectTree(vary: Vary, configScript: string | undefined): Tree {
  const tree = {
    ...settings(vary),
    ...services(vary),
    ...classes(vary),
    ...types(vary),
    ...globals(vary),
    ...packages(vary),
  };
  if (configScript === undefined) return tree;
  const added = vary('the config script', '', "builder.register('extra', './src/colours.ts#Red').public();\n");
  return { ...tree, 'kiln.config.ts': configScript.replace('return builder', `${added}$&`) };
}

const json = (value: unknown) => JSON.stringify(value, null, 2);

function settings(vary: Vary): Tree {
  return {
    'package.json': json({
      type: 'module',
      imports: { '#shade': vary('the imports of package.json', './lib/red.ts', './lib/blue.ts') },
    }),
    'tsconfig.json': json({
      extends: './tsconfig.base.json',
      compilerOptions: { paths: { '@tint': [vary('the paths of tsconfig.json', './lib/red.ts', './lib/blue.ts')] } },
      include: vary('the include of tsconfig.json', ['src', 'types'], ['src', 'types', 'more-types']),
    }),
    'tsconfig.base.json': json({
      compilerOptions: {
        strict: true,
        strictFunctionTypes: vary('a tsconfig that is extended', true, false),
        module: 'nodenext',
        target: 'es2022',
        lib: ['es2022'],
        allowJs: true,
        types: [],
      },
    }),
    'lib/red.ts': "export { Red as Colour } from '../src/colours.js';",
    'lib/blue.ts': "export { Blue as Colour } from '../src/colours.js';",
  };
}

function services(vary: Vary): Tree {
  return {
    [SERVICES_FILE]: `
extensions: [acme-bundle]
imports: [{ resource: profile/parameters.yaml }]
services:
  _defaults:
    autowire: true
    autoconfigure: true
    bind: { $sender: ${vary('a binding, to the same size', 'ada', 'bob', 'eve')}, $region: '%region%' }
  _instanceof:
    ../src/ports.ts#Job: { tags: [${vary('a rule that tags', 'job', 'chore')}] }
  app: { resource: ../src/, exclude: [../src/main.ts] }
  ../src/ports.ts#Store:
    switch: '%env(STORAGE)%'
    cases: { disk: '@DiskStore', ${vary('a switch', 'cloud', 's3')}: '@CloudStore' }
  ../src/reports.ts#CachedReports: ${vary('a decoration', '{ decorates: ../src/reports.ts#Reports }', '{ decorates: ../src/reports.ts#Reports, lifetime: transient }')}
  ../src/gauge.ts#Gauge: { public: true, calls: [[level]] }
  acme-clock#SystemClock: ~
  acme-plain#Plain: ~
  users: { factory: ../src/repositories.ts#repositoryOf, arguments: [!const ../src/entities.ts#User] }
  orders: { class: ../src/repositories.ts#Repository, arguments: [!const ../src/entities.ts#Order] }
  made: { factory: ../src/factories.ts#make }
  painter: { factory: ../src/factories.ts#painter, public: true }
  worker: { class: ../src/ports.ts#Worker, arguments: [!tagged_iterator job], public: true }
  root: { alias: Root, public: true }
  scribe: { alias: Scribe, public: true }
${vary('a syntax error in YAML', '', '  broken: [')}`,
    'config/profile': { linkTo: vary('a link to a folder of config', '../profiles/east', '../profiles/west') },
    'profiles/east/parameters.yaml': `parameters: { region: ${vary('a file behind a link', 'east', 'far-east')} }`,
    'profiles/west/parameters.yaml': 'parameters: { region: west }',
  };
}

function classes(vary: Vary): Tree {
  const pager = vary('a renamed class', 'Pager', 'Beeper');
  const notifier = (name: string) => `
import type { Notifier } from '#ports';
export class ${name} implements Notifier { send(text: string): string { return text; } }`;
  const at = (ports: string, source: string) => source.replace('#ports', ports);
  return {
    'src/main.ts': `import { createContainer } from './container.gen.js';\ncreateContainer().get('root');`,
    'src/ports.ts': `
export interface Notifier { send(text: string): string${vary('an interface', '', '; readonly sender: string')} }
export interface Store { readonly place: string }
export interface Job { run(): void }
export interface Named { name: string }
export interface Listener { hear: (event: { id: number }) => void }
export class Worker { constructor(readonly jobs: Iterable<Job>) {} }`,
    'src/colours.ts': ['Red', 'Tan', 'Blue']
      .map((name) => `export class ${name} { readonly is = '${name}'; }`)
      .join('\n'),
    'src/root.ts': `
import type { Clock } from 'acme-clock';
import type { Pool } from 'acme-bundle';
import type { Plain } from 'acme-plain';
import type { Child } from './child.js';
import type { Desk } from './desk.js';
import type { Listener, Named, Notifier, Store } from './ports.js';
import type { Reports } from './reports.js';
import type { Shelf } from './shelf.js';
import type { Slotted } from './slotted.js';
export class Root {
  constructor(
    notifiers: Notifier[], named: Named[], listeners: Listener[], store: Store, reports: Reports, child: Child,
    desk: Desk, shelf: Shelf, slotted: Slotted, clock: Clock, pool: Pool, plain: Plain, region: string,
  ) {}
}`,
    'src/mailer.ts': `
import type { Blue, Red, Tan } from './colours.js';
import type { Notifier } from './ports.js';
export class Mailer implements Notifier {
  constructor(readonly sender: string, ink: ${vary('a constructor, to the same size', 'Red', 'Tan')}${vary('a constructor', '', ', paper: Blue', ', paper?: () => Blue')}) {}
  send(text: string): string {
    ${vary("a method's body", 'return text;', 'const loud = text.toUpperCase();\n    return loud;', 'return `${text}}`;')}
  }
  flush(): void {
    ${vary('a body, to the same size', 'void 1;', 'void 2;')}
    ${vary('a syntax error in a body', '', 'const = ;')}
  }
  preload(): void {
    ${vary('a body that gains an import', '', "void import('../lib/imported-slot.js');")}
  }
}`,
    'src/sms.ts': `
import type { Notifier } from './ports.js';
export class Sms implements Notifier {
  send(text: string): ${vary('a class that starts to conform', 'number { return 0; }', 'string { return text; }')}
}
${vary('a syntax error', '', 'export class {')}`,
    'src/chat.ts': `
import type { Notifier } from './ports.js';
export class Chat ${vary('an implements clause', 'implements Notifier ', '')}{
  send(text: string) { return ${vary('a body whose result is inferred', 'text', 'text.length')}; }
}`,
    'src/listener.ts': `
import type { Listener } from './ports.js';
export class Picky implements Listener { hear = (event: { id: number; more: string }): void => {}; }`,
    'src/pager.ts': at('./ports.js', notifier(pager)),
    ...vary<Tree>(
      'a file added, moved or removed',
      {},
      { 'src/fax.ts': at('./ports.js', notifier('Fax')) },
      { 'src/old/fax.ts': at('../ports.js', notifier('Fax')) },
    ),
    'src/gauge.ts': `
export class Gauge {
  constructor() { this.reset(); }
  reset(): void { ${vary('a body that may add a method that the config calls', 'Object.assign(this, { level() {} });', 'this.other = 0;')} }
}`,
    // In JavaScript, an assignment in a method declares a field.
    'lib/pen.js': `
import { Blue, Tan } from '../src/colours.js';
export class Pen {
  /** @returns {void} */
  fill() { ${vary('a body that starts to assign a field', '', 'this.ink = new Blue();', 'this.ink = new Tan();')} }
}`,
    'src/scribe.ts': `
import type { Pen } from '../lib/pen.js';
import type { Red } from './colours.js';
export class Scribe { constructor(ink: (Pen & { [name in Exclude<'ink', keyof Pen>]: Red })['ink']) {} }`,
    'src/stores.ts': `
import type { Store } from './ports.js';
export class DiskStore implements Store { readonly place = 'disk'; }
export class CloudStore implements Store { readonly place = 'cloud'; }
${vary('a class added to a file', '', "export class Archive implements Named { name = ''; }\nimport type { Named } from './ports.js';")}`,
    'src/reports.ts': `
export class Reports { list(): string[] { return []; } }
export class CachedReports {
  constructor(readonly inner: Reports) {}
  list(): string[] { return this.inner.list(); }
}`,
    'src/jobs.ts': `
import { Arguments, InjectEnv, Lifetime, Tag } from 'kiln-di/decorators';
import type { Container } from './container.gen.js';
import type { Job } from './ports.js';
@Tag('job', { priority: ${vary("a decorator's argument", '5', '-5')} })
@Arguments({ port: InjectEnv('int:PORT') })
export class Sweep { constructor(readonly port: number) {} run(): void {} }
${vary('a decorator', '', "@Lifetime('transient')")}
export class Dispatch implements Job {
  constructor(${vary("a service that takes the dump's type", '', 'readonly container: Container')}) {}
  run(): void {}
  rootOf(container: Container): unknown { return container.get('root'); }
}`,
  };
}

function types(vary: Vary): Tree {
  const colours = "import type { Blue, Red, Tan } from './colours.js';";
  return {
    'lib/grandparent.ts': `
import type { Blue, Red } from '../src/colours.js';
import type { Job } from '../src/ports.js';
export abstract class Grandparent ${vary('the interface of a base class', '', 'implements Job ')}{
  constructor(readonly colour: ${vary('the constructor of a base class', 'Red', 'Blue')}) {}
  run(): void {}
}`,
    'src/parent.ts': `
${colours}
import { Grandparent } from '../lib/grandparent.js';
export abstract class Parent extends Grandparent {}
export abstract class Guardian { constructor(readonly colour: Tan) {} }`,
    'src/child.ts': `
import { Guardian, Parent } from './parent.js';
export class Child extends ${vary('which class is the base', 'Parent', 'Guardian')} {}`,
    'src/aliases.ts': `${colours}\nexport type Ink = ${vary('a type alias', 'Red', 'Blue', 'Tan[]')};`,
    'src/barrel/index.ts': "export * from './inner.js';",
    'src/barrel/inner.ts': `export type { ${vary('a barrel', 'Red', 'Blue')} as Paper } from '../colours.js';`,
    'src/desk.ts': `
import type { Colour as Shade } from '#shade';
import type { Colour as Tint } from '@tint';
import type { Colour as Theme } from '../theme/index.js';
import type { Ink } from './aliases.js';
import type { Paper } from './barrel/index.js';
export class Desk { constructor(ink: Ink, paper: Paper, shade: Shade, tint: Tint, theme: Theme) {} }`,
    theme: { linkTo: vary('a link to a folder of source', 'warm', 'cold') },
    'warm/index.ts': "export type { Red as Colour } from '../src/colours.js';",
    'cold/index.ts': "export type { Blue as Colour } from '../src/colours.js';",
    'src/entities.ts': 'export class User { name = "" }\nexport class Order { total = 0 }',
    'src/repositories.ts': `
export class Repository<T> { constructor(readonly entity: new () => T) {} }
export function repositoryOf<T>(entity: new () => T): Repository<T> { return new Repository(entity); }`,
    'lib/tools.ts': 'export class Hammer { hit = 1 }\nexport class Saw { cut = 1 }',
    'src/factories.ts': `
${colours}
import { Hammer, Saw } from '../lib/tools.js';
export function make() { return new ${vary("a factory's body", 'Hammer', 'Saw')}(); }
export ${vary('a factory that becomes async', '', 'async ')}function painter(colour: ${vary("a factory's parameter", 'Red', 'Blue')}) {
  return { colour };
}`,
    'src/shelf.ts': `
import type { Hammer, Saw } from '../lib/tools.js';
import type { Order, User } from './entities.js';
import type { Repository } from './repositories.js';
export class Shelf {
  constructor(items: Repository<${vary('a type argument', 'User', 'Order')}>, hammer?: Hammer, saw?: Saw) {}
}`,
  };
}

/** `Slotted` imports none of these. Each of its parameters is `Red`, until some file adds a member to `Slots`. */
function globals(vary: Vary): Tree {
  const slot = (name: string, colour: string) => `interface Slots { ${name}: import('../src/colours.js').${colour} }`;
  const inModule = (name: string) => `declare global { ${slot(name, 'Blue')} }\nexport {};`;
  const names = ['declared', 'scanned', 'unscanned', 'imported', 'included'];
  return {
    'types/slots.d.ts': 'interface Slots {}',
    'src/slotted.ts': `
import type { Red } from './colours.js';
type Filled = Slots & { [name in Exclude<${names.map((name) => `'${name}'`).join(' | ')}, keyof Slots>]: Red };
export class Slotted { constructor(${names.map((name) => `${name}: Filled['${name}']`).join(', ')}) {} }`,
    ...vary<Tree>(
      'a .d.ts added, changed or deleted',
      {},
      { 'types/declared.d.ts': slot('declared', 'Blue') },
      { 'types/declared.d.ts': slot('declared', 'Tan') },
      { 'src/declared.d.ts': slot('declared', 'Blue') },
    ),
    'src/bystander.ts': `export class Bystander {}\n${vary('a scanned file that declares globals', '', inModule('scanned'))}`,
    'types/bystander.ts': vary('an unscanned file that declares globals', 'export {};', inModule('unscanned')),
    'lib/imported-slot.ts': inModule('imported'),
    'more-types/included.d.ts': slot('included', 'Blue'),
  };
}

function packages(vary: Vary): Tree {
  const installed = (folder: string, manifest: object, files: Tree): Tree =>
    Object.fromEntries(
      Object.entries({ 'package.json': json({ version: '1.0.0', type: 'module', ...manifest }), ...files }).map(
        ([file, text]) => [`node_modules/${folder}/${file}`, text],
      ),
    );
  const clock = (version: string, parameters: string) =>
    installed(
      `.store/acme-clock@${version}/node_modules/acme-clock`,
      { name: 'acme-clock', version, exports: './index.js' },
      {
        'index.js': 'export class SystemClock {}',
        'index.d.ts': `
export interface Clock { now(): number }
export declare class SystemClock implements Clock { constructor(${parameters}); now(): number }`,
      },
    );
  const linked = vary('a link to a package', '1.0.0', '2.0.0');
  return {
    ...clock('1.0.0', vary('an upgraded package, to the same size', 'region: string', 'sender: string')),
    ...clock('2.0.0', 'sender: string, region: string'),
    'node_modules/acme-clock': { linkTo: `.store/acme-clock@${linked}/node_modules/acme-clock` },
    ...vary<Tree>(
      'a package that is removed and installed',
      installed('acme-plain', { name: 'acme-plain', main: 'index.js' }, { 'index.js': 'export class Plain {}' }),
      {},
    ),
    ...vary<Tree>(
      'installed declarations',
      installed('@types/acme-plain', { name: '@types/acme-plain' }, { 'index.d.ts': 'export class Plain {}' }),
      installed(
        '@types/acme-plain',
        { name: '@types/acme-plain', version: '2.0.0' },
        { 'index.d.ts': 'export class Plain { constructor(region: string) }' },
      ),
      {},
    ),
    ...installed(
      'acme-bundle',
      { name: 'acme-bundle', exports: { '.': './index.js', './extension': './extension.js' } },
      {
        'index.js': 'export class Pool {}',
        'index.d.ts': 'export declare class Pool { constructor(name: string, size: number) }',
        'parameters.yaml': `parameters: { acme.size: ${vary("a bundle's config", '4', '16')} }`,
        'name.js': `export const name = '${vary("a module that a bundle's extension imports", 'main', 'primary')}';`,
        'extension.js': `
import { Extension } from 'kiln-di';
import { name } from './name.js';
export default class AcmeExtension extends Extension {
  alias = 'acme';
  async load(configs, builder) {
    await builder.load(new URL('./parameters.yaml', import.meta.url));
    builder.register('acme.pool', './index.js#Pool').args(name + '${vary("a bundle's extension", '-one', '-two')}', '%acme.size%');
  }
}`,
      },
    ),
  };
}
