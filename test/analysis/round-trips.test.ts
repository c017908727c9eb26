import fs from 'node:fs';
import path from 'node:path';
import { ContainerBuilder } from 'kiln-di';
import { compiler } from '../../src/analysis/compiler.js';
import { FOREIGN_PACKAGES } from '../support/foreign-packages.js';
import { project, ROOT } from '../support/project.js';

const SIZE = 150;
const range = Array.from({ length: SIZE }, (_, at) => at);
const before = (at: number) => [at - 1, at - 7].filter((each) => each >= 0);

/** Each class has a file and an interface, and takes the interfaces of two others and a setting. */
function classes(decorate: (at: number) => string = () => '') {
  const source = (at: number) => `import { Tag, Lifetime } from 'kiln-di/decorators';
    ${before(at)
      .map((each) => `import type { Port${each} } from './s${each}.js';`)
      .join('\n')}
    export interface Port${at} { run${at}(): void }
    ${decorate(at)}
    export class S${at} implements Port${at} {
      constructor(${before(at)
        .map((each) => `readonly s${each}: Port${each}, `)
        .join('')}readonly size: number) {}
      run${at}() {}
    }`;
  return Object.fromEntries(range.map((at) => [`src/s${at}.ts`, source(at)]));
}

const SCAN = `services:
  _defaults: { autowire: true, public: true, bind: { $size: 1 } }
  all: { resource: src }\n`;

const written = (argument: (name: string, value: string) => string, wrap: string) =>
  `services:\n${range
    .map((at) => {
      const args = [...before(at).map((each) => argument(`s${each}`, `'@s${each}'`)), argument('size', '1')];
      return `  s${at}: { class: ./src/s${at}.ts#S${at}, public: true, arguments: ${wrap[0]}${args.join(', ')}${wrap[1]} }`;
    })
    .join('\n')}`;

const REPOSITORIES = {
  'repository.ts': `export class Repository<T> { constructor(readonly entity: new (...args: never[]) => T) {} }
    export const repositoryOf = <T>(entity: new (...args: never[]) => T) => new Repository(entity);`,
  'services.yaml':
    SCAN +
    range
      .map((at) => `  r${at}: { factory: ./repository.ts#repositoryOf, arguments: [!const ./src/s${at}.ts#S${at}] }\n`)
      .join(''),
};

const WIDE = {
  'src/wide.ts': `export class Table<T> { ${range.map((at) => `put${at}(row: T, key: { at: ${at} }): ${at} { return ${at}; }`).join('\n')} }
    export class User { user = 1 } export class Order { order = 1 }
    export class Users extends Table<User> {} export class Orders extends Table<Order> {}
    export class Shop { constructor(users: Table<User>, orders: Table<Order>) {} }`,
  'services.yaml': SCAN.replace('src }', 'src }\n  ./src/wide.ts#Table: { abstract: true }'),
};

const INJECTED = Object.fromEntries(
  Object.entries(classes(() => '@injectable()')).map(([file, source]) => [
    file,
    `import { inject, injectable, postConstruct } from 'inversify';\n${source}`
      .replace(/readonly s(\d+)/g, "@inject('port $1') $&")
      .replace(/run\d+\(\) \{\}/, "@inject('S0') first!: object; @postConstruct() $&"),
  ]),
);

/** Its parameter is so deep that it is still being filled when all the others are done. */
const HUB = {
  'src/hub.ts': `interface Parts { ${range.map((at) => `p${at}: { port: import('./s${at}.js').Port${at}; note?: string };`).join('\n')} }
    export class Hub { constructor({ parts }: { parts: Parts }) {} }`,
  'services.yaml': SCAN,
};

/** The names of the requests that reach the compiler's process during `work`. */
async function requestsDuring(work: () => Promise<unknown>) {
  const { transport } = (compiler() as any).client;
  const originals = { requestSync: transport.requestSync, requestBinarySync: transport.requestBinarySync };
  const methods: string[] = [];
  for (const [name, request] of Object.entries(originals))
    transport[name] = (method, payload) => (methods.push(method), request(method, payload));
  await work().finally(() => Object.assign(transport, originals));
  return methods;
}

test.each([
  ['autowiring', { ...classes(), 'services.yaml': SCAN }, 1],
  ['arguments by position', { ...classes(), 'services.yaml': written((_, value) => value, '[]') }, 1],
  ['arguments by name', { ...classes(), 'services.yaml': written((name, value) => `$${name}: ${value}`, '{}') }, 1],
  [
    'decorators',
    { ...classes((at) => `@Tag('part', { at: ${at} }) @Lifetime('singleton')`), 'services.yaml': SCAN },
    1,
  ],
  ["another container's decorators", { ...FOREIGN_PACKAGES, ...INJECTED, 'services.yaml': SCAN }, 1],
  ['a generic class of many methods', { ...classes(), ...WIDE }, 1],
  ['an object of many members', { ...classes(), ...HUB }, 1],
  ['generic factories', { ...classes(), ...REPOSITORIES }, 2],
])('a build with %s makes at most one trip for each file, and 100 more', async (_, files, programs) => {
  const projectDir = project(files);
  // A link would make Kiln one more project of a workspace.
  fs.unlinkSync(path.join(projectDir, 'node_modules/kiln-di'));
  for (const part of ['package.json', 'dist/decorators', 'dist/runtime'])
    fs.cpSync(path.join(ROOT, part), path.join(projectDir, 'node_modules/kiln-di', part), { recursive: true });
  const methods = await requestsDuring(async () => {
    const builder = new ContainerBuilder({ projectDir, importServices: false });
    await builder.load('services.yaml');
    await builder.dump('container.gen.ts');
  });
  expect(methods.length).toBeLessThanOrEqual(SIZE + 100);
  expect(methods.filter((method) => /^(create|update)Snapshot$/.test(method))).toHaveLength(programs);
});
