import path from 'node:path';
import { sandbox } from './sandbox.js';

const REPORT = `const report = async (values) => {
  const codes = Object.entries(values).map(([name, value]) => [name, reflection.codes.of(value)]);
  await reflection.tracer.trace(codes.map(([, code]) => ({ code, location: from })));
  const place = (code) => (code.site ? { ...code.site, from: undefined } : reflection.tracer.fileOf(code));
  print(Object.fromEntries(codes.map(([name, code]) => [name, place(code) ?? null])));
};`;

describe('in an ES module', () => {
  const app = sandbox(
    {
      'a.mjs': `import { wrap } from './wrap.mjs';
        class Renamed {} export { Renamed as Other }; export default class {} export const Wrapped = wrap(class Wrapped {});
        export class Holder { static make() {} } export const hidden = () => class Holder {};
        export const Proxied = new Proxy(class {}, {}); export const bound = hidden.bind(null);`,
      'wrap.mjs': 'export const wrap = (parent) => class extends parent {};',
      'b.cjs': 'module.exports = class Whole {}; module.exports.Part = class Part {};',
      'cycle.mjs': `import './main.mjs'; export class InCycle {}`,
      'node_modules/pkg/package.json': {
        name: 'pkg',
        exports: { '.': './index.mjs', './extra': './extra.cjs', './loud': './loud.mjs', './parts/*': './lib/*.mjs' },
      },
      'node_modules/pkg/index.mjs': `export { Inner as Main } from './inner.mjs';`,
      'node_modules/pkg/inner.mjs': 'export class Inner {}',
      'node_modules/pkg/extra.cjs': `module.exports = { Extra: require('./deep.cjs') };`,
      'node_modules/pkg/deep.cjs': 'module.exports = class Extra {};',
      'node_modules/pkg/loud.mjs': `console.error('ran an entry that nobody imported');`,
      'node_modules/pkg/lib/one.mjs': 'export class One {}',
    },
    'a #1 [100%] é',
  );
  let found;
  beforeAll(() => {
    found = app.run(
      'main.mjs',
      `${REPORT}
      import Anonymous, { Other, Wrapped, Holder, hidden, Proxied, bound } from './a.mjs'; import Whole from './b.cjs';
      import { InCycle } from './cycle.mjs'; import { Main } from 'pkg'; import extra from 'pkg/extra'; import { One } from 'pkg/parts/one';
      import { EventEmitter } from 'node:events'; import { Readable } from 'node:stream'; import { Agent } from 'node:https';
      export class Own {}
      await report({ Anonymous, Other, Wrapped, make: Holder.make, Hidden: hidden(), Proxied, bound, Whole, Part: Whole.Part, InCycle,
        Main, Extra: extra.Extra, One, EventEmitter, Readable, Agent, Own, Map, URL, EventTarget });`,
    );
  });

  test.each([
    ['Anonymous', 'a.mjs', 'default'],
    ['Other', 'a.mjs', 'Other'],
    ['Wrapped', 'a.mjs', 'Wrapped'],
    ['make', 'a.mjs', 'Holder.make'],
    ['Proxied', 'a.mjs', 'Proxied'],
    ['bound', 'a.mjs', 'bound'],
    ['Whole', 'b.cjs', 'default'],
    ['Part', 'b.cjs', 'Part'],
    ['InCycle', 'cycle.mjs', 'InCycle'],
    ['Own', 'main.mjs', 'Own'],
    ['Main', 'node_modules/pkg/index.mjs', 'Main', 'pkg'],
    ['Extra', 'node_modules/pkg/extra.cjs', 'Extra', 'pkg/extra'],
    ['One', 'node_modules/pkg/lib/one.mjs', 'One', 'pkg/parts/one'],
    ['EventEmitter', 'node:events', 'EventEmitter'],
    ['Readable', 'node:stream', 'Readable'],
    ['Agent', 'node:https', 'Agent'],
    ['Map', 'globalThis', 'Map'],
    ['URL', 'globalThis', 'URL'],
    ['EventTarget', 'globalThis', 'EventTarget'],
  ])('%s is found in %s', (...[key, module, exported, packageSpecifier]) => {
    const [name, ...members] = exported!.split('.');
    expect(found[key!]).toEqual({
      module: path.extname(module!) ? app.at(module!) : module,
      name,
      members,
      packageSpecifier,
    });
  });

  test('a class that is not exported has only a file, though another of its name is', () => {
    expect(found.Hidden).toBe(app.at('a.mjs'));
  });
});

test('a CommonJS script that exports its class after asking', () => {
  const app = sandbox({});
  const found = app.run(
    'main.cjs',
    `${REPORT} class Late {} class Hidden {} report({ Late, Hidden }); module.exports = { Late };`,
  );
  expect(found).toEqual({
    Late: { module: app.at('main.cjs'), name: 'Late', members: [] },
    Hidden: app.at('main.cjs'),
  });
});

test("with no inspector, the calling file's imports are read", () => {
  const app = sandbox({ 'a.mjs': 'export class A {}' });
  const script = `${REPORT} import { A } from './a.mjs'; import inspector from 'node:inspector';
    inspector.Session.prototype.connect = () => { throw new Error('unavailable'); }; await report({ A });`;
  expect(app.run('main.mjs', script).A).toEqual({ module: app.at('a.mjs'), name: 'A', members: [] });
});
