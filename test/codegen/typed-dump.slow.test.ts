import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { buildSync } from 'esbuild';
import fc from 'fast-check';
import { ContainerBuilder } from 'kiln-di';
import ts from '../../tools/typescript.js';
import { graphs, reasonsToRefuse, register, WORLD } from '../support/graph-model.js';
import { importFrom, project, writeFiles } from '../support/project.js';
import { typeErrorsIn } from './type-errors.js';
import { dumped, SERVICES, USE } from './typed-project.js';

test.each([
  ['node', { module: ts.ModuleKind.NodeNext }],
  ['bundler', { module: ts.ModuleKind.ESNext, moduleResolution: ts.ModuleResolutionKind.Bundler }],
])('a dump and its declarations are strictly typed under %s resolution', async (_, options) => {
  const dir = await dumped(SERVICES, 'container.gen.ts', 'plain.gen.mjs', 'lazy.gen.ts');
  writeFiles(dir, {
    'use.ts': USE('container.gen.js'),
    'use-plain.ts': USE('plain.gen.mjs'),
    'use-lazy.ts': USE('lazy.gen.js'),
  });
  expect(typeErrorsIn(dir, ['use.ts', 'use-plain.ts', 'use-lazy.ts'], options)).toEqual([]);
});

test.each([
  ['nodenext', { module: ts.ModuleKind.NodeNext }],
  ['bundler', { module: ts.ModuleKind.ESNext, moduleResolution: ts.ModuleResolutionKind.Bundler }],
])(
  'a CommonJS class that is declared as a default export is well typed under %s',
  async (moduleResolution, options) => {
    const projectDir = project({
      'package.json': '{"type": "module"}',
      'tsconfig.json': JSON.stringify({ compilerOptions: { moduleResolution } }),
      'node_modules/redis/package.json': '{"name": "redis"}',
      'node_modules/redis/index.js': 'module.exports = class Redis {}; module.exports.default = module.exports;',
      'node_modules/redis/index.d.ts': 'export default class Redis { constructor(port: number); }',
      'services.yaml': 'services: {redis: {class: redis, public: true, arguments: [6379]}}',
    });
    const builder = new ContainerBuilder({ projectDir });
    await builder.load('services.yaml');
    await builder.dump('container.gen.ts');
    expect(typeErrorsIn(projectDir, ['container.gen.ts'], options)).toEqual([]);
  },
);

test('a wrong argument in a YAML file is a type error at its new', async () => {
  const wrong = SERVICES.replace("25, '@Logger'", "'%env(PORT)%', '@Logger'")
    .replace("['@link']", "['@two']")
    .replace('arguments: [db]', 'arguments: [db], dispose: clos');
  expect(typeErrorsIn(await dumped(wrong, 'container.gen.ts'), ['container.gen.ts'])).toEqual([
    expect.stringMatching(/new Mailer\(.* <- .*'string' is not assignable to parameter of type 'number'/),
    expect.stringMatching(/new Client\(.* <- .*'Two' is not assignable/),
    expect.stringMatching(/dispose: 'clos' .* <- /),
  ]);
});

test('so is one in the table of a large dump', async () => {
  const rows = Array.from(
    { length: 200 },
    (_, i) => `  r${i}: {class: ./classes.ts#Report, public: true, arguments: ['@users', '@log']}`,
  );
  const services = `services:
  users: {class: ./classes.ts#Repository}
  log: {class: ./classes.ts#Logger}
  wrong: {class: ./classes.ts#Report, public: true, arguments: ['@users', '@r0']}
  coded: {class: ./classes.ts#Client, public: true, lifetime: scoped, arguments: ['@log']}\n${rows.join('\n')}`;
  const dir = await dumped(services, 'container.gen.ts', 'lazy.gen.ts');
  for (const file of ['container.gen.ts', 'lazy.gen.ts']) {
    expect(fs.readFileSync(path.join(dir, file), 'utf8')).toContain('withTable');
    expect(typeErrorsIn(dir, [file])).toEqual([
      expect.stringMatching(/Client\(.* <- .*'Logger' is not assignable/),
      expect.stringMatching(/Report\(.* <- .*'Report' is not assignable/),
    ]);
  }
});

test.each(['container.gen.ts', 'container.gen.mjs', 'container.gen.cjs'])(
  '%s, bundled and minified, runs with no source tree',
  async (file) => {
    const dir = await dumped(SERVICES, file);
    writeFiles(dir, {
      'main.ts': `
      import { createContainer } from './${file}';
      import { Logger } from './classes.js';
      const container = createContainer({ env: { X: 'a', PORT: '1' } });
      const { steps, format } = container.get('app');
      console.log([...steps].map((step) => step.run()).join(), format('text'), container.get(Logger).level, container.has('Logger'));`,
    });
    const elsewhere = project();
    buildSync({
      entryPoints: [path.join(dir, 'main.ts')],
      outfile: path.join(elsewhere, 'main.cjs'),
      bundle: true,
      minify: true,
      platform: 'node',
    });
    for (const gone of [dir, path.join(elsewhere, 'node_modules')]) fs.rmSync(gone, { recursive: true });
    expect(execFileSync(process.execPath, ['main.cjs'], { cwd: elsewhere, encoding: 'utf8' })).toBe(
      'one,two text 3 true\n',
    );
  },
);

const STRICTEST = {
  ...{ module: ts.ModuleKind.NodeNext, exactOptionalPropertyTypes: true, isolatedModules: true },
  ...{ erasableSyntaxOnly: true, noPropertyAccessFromIndexSignature: true, noImplicitReturns: true },
};

test('generic and overloaded factories, and classes with awkward names, are well typed', async () => {
  const names = ['Error', 'Promise', 'Map', 'Symbol', 'Parameters', 'Pick', 'Wired', 'Container', '_', 'keyof'];
  const dir = project({
    'package.json': '{"type": "module"}',
    'names.ts': names.map((name) => `export class ${name} { peer?: object; run(): void {} }`).join('\n'),
    'namesake.ts': 'export class Error { other = 1; }',
    'parts.ts': `
      export function boxed<T>(value: T): { value: T } { return { value }; }
      export async function later<T>(value: T): Promise<T[]> { return [value]; }
      export function parse(text: string): number;
      export function parse(count: number): string;
      export function parse(input: unknown): unknown { return input; }
      export const plain = Object.assign((): string => '', { version: 1 });
      export class User { constructor(_box: { value: string }, _list: number[], _count: number, _text: string) {} }`,
    'services.yaml': `
      services:
        _defaults: {public: true}
        box: {factory: ./parts.ts#boxed, arguments: [a], lifetime: scoped}
        list: {factory: ./parts.ts#later, arguments: [1], shared: false}
        count: {factory: ./parts.ts#parse, arguments: [a]}
        text: {factory: ./parts.ts#plain}
        user: {class: ./parts.ts#User, lifetime: scoped, arguments: ['@box', '@list', '@count', '@text']}
        wrong: {class: ./parts.ts#User, lifetime: scoped, arguments: ['@box', '@list', '@text', '@text']}
        other: {class: ./namesake.ts#Error}
        outer: {class: ./names.ts#Map, decorates: other, properties: {peer: '@.inner'}}
${names.map((name) => `        a${name}: {class: ./names.ts#${name}, properties: {peer: '@a${name}'}}`).join('\n')}
        ring: {class: ./names.ts#Map, properties: {peer: !const ./names.ts#_}, calls: [[run]], dispose: run}`,
  });
  const builder = new ContainerBuilder({ projectDir: dir });
  await builder.load('services.yaml');
  for (const file of ['container.gen.ts', 'plain.gen.mjs']) await builder.dump(file);
  expect(typeErrorsIn(dir, ['container.gen.ts', 'plain.gen.d.mts'], STRICTEST)).toEqual([
    expect.stringMatching(/new User\(.* <- .*'string' is not assignable to parameter of type 'number'/),
  ]);
});

test('the dumps of random graphs are well typed', async () => {
  const dir = project({
    'package.json': '{"type": "module"}',
    'world.mjs': WORLD,
    'world.d.mts': `
      export class Part { constructor(index: number, ...links: unknown[]); link: unknown; add(link: unknown): void; with(link: unknown): this; start(): Promise<void> }
      export function open(...args: unknown[]): Promise<Part>;
      export class Filler { constructor(previous: Filler | null, other: unknown) }`,
  });
  const world = await importFrom(dir, 'world.mjs');
  const sound = graphs.filter((graph) => reasonsToRefuse(graph).length === 0);
  const files = [];
  for (const graph of fc.sample(sound, { seed: 1, numRuns: 40 })) {
    const builder = new ContainerBuilder({ projectDir: dir });
    register(builder, graph, world);
    await builder.dump(files[files.push(`graph${files.length}.ts`) - 1]);
  }
  expect(typeErrorsIn(dir, files, STRICTEST)).toEqual([]);
});
