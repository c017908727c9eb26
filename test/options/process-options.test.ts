import fc from 'fast-check';
import { option } from '../../src/options/index.js';
import { traceOptions } from '../../src/options/process-options.js';
import { referenceText, tracedText } from '../../src/options/schema/index.js';
import { Placeholder } from '../../src/model/wire.js';
import { applyRule } from '../../src/runtime/option-rule.js';
import { parse } from 'yaml';
import { blocksOf, context, faultsOf, processOptions } from './support.js';

const fromYaml = (members, ...texts): any =>
  processOptions(option.object(members), blocksOf('yaml', ...texts), context());
const fromData = (members, ...configs): any => processOptions(option.object(members), configs, context());

describe('faults', () => {
  test('all come at once, each with its path, place and way out', () => {
    const members = {
      host: option.string().required(),
      port: option.integer().max(9),
      mode: option.enum(['fast', 'safe']),
      db: option.object({ dsn: option.string().required() }),
    };
    const faults = faultsOf(() => fromYaml(members, 'hots: a\nport: 1\nmode: fsat', 'port: 10\ndb: {}'));
    expect(faults).toEqual([
      ['UNKNOWN_OPTION', 'acme', '0.yaml:2:3', 'Unknown option "hots" under "acme".', 'Did you mean "host"?'],
      ['INVALID_OPTION', 'acme.port', '1.yaml:2:9', 'Option "acme.port" must be at most 9, but is 10.', undefined],
      ['INVALID_OPTION', 'acme.mode', '0.yaml:4:9', expect.stringContaining('"fast", "safe"'), 'Did you mean "fast"?'],
      ['MISSING_OPTION', 'acme.db', '1.yaml:3:3', expect.stringContaining('"dsn"'), 'Set "acme.db.dsn" to a string.'],
    ]);
  });

  test('a value keeps its place and text through a normaliser that moves it', () => {
    const db = option
      .object({ pool: option.object({ size: option.integer().max(5) }), version: option.string() })
      .normalize('map', ({ size, v }) => ({ version: v, pool: { size } }));
    expect(fromYaml({ db }, 'db:\n  v: 1.10\n  size: 5').db.version).toBe('1.10');
    expect(faultsOf(() => fromYaml({ db }, 'db:\n  v: 1.10\n  size: 6'))[0][2]).toBe('0.yaml:4:11');
  });

  test('a normaliser may change its argument, or throw', () => {
    const list = option.list(option.integer()).normalize('list', (items) => (items as number[]).reverse());
    const config = { list: [1, 2] };
    expect(fromData({ list }, config, config)).toEqual({ list: [2, 1, 2, 1] });
    const url = option.string().normalize('string', () => {
      throw new Error('no scheme');
    });
    expect(faultsOf(() => fromYaml({ url }, 'url: x'))[0].slice(2, 4)).toEqual([
      '0.yaml:2:8',
      'Option "acme.url" is not valid: no scheme',
    ]);
  });

  test('a validator sees the merged value with its escapes undone, and is spared wrong ones', () => {
    const seen: unknown[] = [];
    const range = option
      .object({ low: option.integer().default(0), unit: option.string() })
      .validate((value) => seen.push(value) > 0 && value.low < 5, 'a low range');
    expect(fromData({ range }, { range: { low: 9, unit: '%%' } }, { range: { low: 1 } }).range.unit).toBe('%%');
    expect(faultsOf(() => fromData({ range }, { range: { low: 'x' } }))).toHaveLength(1);
    expect(seen).toEqual([{ low: 1, unit: '%' }]);
    expect(() => fromData({ range }, { range: { low: 9 } })).toThrow('Option "acme.range" must be a low range.');
    const slow = option.string().validate((async () => false) as any, 'known');
    expect(() => fromData({ slow }, { slow: 'x' })).toThrow('async');
  });

  test('each use of a deprecated option warns at its key', () => {
    const warnings: any[] = [];
    const tree = option.object({ old: option.integer().default(1).deprecated('Use "new".') });
    processOptions(
      tree,
      blocksOf('yaml', '{}', 'old: 2'),
      context((fault) => warnings.push(fault)),
    );
    expect(warnings.map(({ message, location }) => [message, location.line])).toEqual([
      ['Option "acme.old" is deprecated. Use "new".', 2],
    ]);
  });

  test.each([
    () => (option.boolean() as any).min(1),
    () => option.integer().min(5).max(1),
    () => option.enum([]),
    () => option.object({ host: option.string as any }),
    () => option.object({ host: option.string(), hosts: option.list(option.string()).singular('host') }),
    () => option.object({ enabled: option.boolean() }).canBeEnabled(),
    () => option.string().default(undefined as any),
  ])('a mistake in the tree is refused where it is made: %s', (make) => {
    expect(make).toThrow(expect.objectContaining({ code: 'INVALID_OPTION_TREE' }));
    expect(make).toThrow('process-options.test.ts:');
  });
});

describe('values', () => {
  test('options are immutable', () => {
    const base = option.integer();
    expect(fromData({ a: base.default(1), b: base, c: base.default(3) })).toEqual({ a: 1, c: 3 });
  });

  test('a string gets the text as typed, but never a null of YAML or a number of a program', () => {
    const members = { a: option.string(), b: option.string(), c: option.enum(['1.0', '2.0']) };
    expect(fromYaml(members, '{a: 1.10, b: True, c: 2.0}')).toEqual({ a: '1.10', b: 'True', c: '2.0' });
    const xml = blocksOf('xml', '<a:config a="null"><a:b>0x1F</a:b></a:config>');
    expect(processOptions(option.object(members), xml, context())).toEqual({ a: 'null', b: '0x1F' });
    expect(() => fromYaml(members, 'a: ~')).toThrow('must be a string, but is null');
    expect(() => fromData(members, { a: 5 })).toThrow('must be a string, but is 5');
    expect(fromYaml({ a: option.string().nullable() }, 'a: ~')).toEqual({ a: null });
  });

  test('dashes reach names in camelCase, and two spellings of one key are refused', () => {
    const members = { cacheDir: option.string(), 'x-id': option.string() };
    expect(fromData(members, { 'cache-dir': 'a', 'x-id': 'b' })).toEqual({ cacheDir: 'a', 'x-id': 'b' });
    expect(faultsOf(() => fromData(members, { 'cache-dir': 'a', cacheDir: 'b' }))[0][0]).toBe('DUPLICATE_KEY');
  });

  test('a singular and its plural in one block both count', () => {
    const hosts = option.list(option.string()).singular('host').noDeepMerge();
    expect(fromData({ hosts }, { hosts: ['a'], host: 'b' })).toEqual({ hosts: ['a', 'b'] });
  });

  test('only a section that is on needs its required keys', () => {
    const section = option.object({ dsn: option.string().required() });
    expect(fromData({ a: section.canBeEnabled(), b: section.canBeDisabled() }, { b: false })).toEqual({
      a: { enabled: false },
      b: { enabled: false },
    });
    expect(() => fromData({ b: section.canBeDisabled() })).toThrow('"dsn" is required under "acme.b"');
  });

  test('a default is copied, filled in, and keeps its keys', () => {
    const pools = option.map(option.object({ size: option.integer().default(1) })).default({ 'a-b': {} });
    fromData({ pools }).pools['a-b'].size = 9;
    expect(fromData({ pools })).toEqual({ pools: { 'a-b': { size: 1 } } });
  });

  test('sizes are bounded', () => {
    const members = { name: option.string().max(2), list: option.list(option.integer()).min(2) };
    expect(fromData(members, { name: '%%é', list: [1] }, { list: [2] })).toEqual({ name: '%%é', list: [1, 2] });
    expect(faultsOf(() => fromData(members, { name: 'abc', list: [1] }))).toHaveLength(2);
  });

  test('__proto__ is a key like any other', () => {
    const members = {
      map: option.map(option.object({ x: option.integer() })).keyAttribute('name'),
      open: option.object({}).ignoreExtraKeys('keep'),
    };
    const text = '{"map":{"__proto__":{"x":1},"constructor":{"x":2}},"open":{"__proto__":{"x":3}}}';
    const result = fromData(members, JSON.parse(text), { map: [{ name: '__proto__', x: 1 }] });
    expect(JSON.stringify(result)).toBe(text);
    expect(({} as any).x).toBeUndefined();
    expect(() => fromData({}, { toString: 1 })).toThrow('Unknown option "toString"');
  });

  test('a value that contains itself is refused', () => {
    const loop: any = {};
    loop.loop = loop;
    expect(faultsOf(() => fromData({ a: option.variable().normalize(() => loop) }, { a: 1 }))[0][0]).toBe(
      'LIMIT_EXCEEDED',
    );
  });
});

describe('placeholders', () => {
  const db = option.object({ dsn: option.string().required(), note: option.string().default('5%%') });

  test.each([
    [option.integer(), '%env(PORT)%', 'Name the processor that gives it: %env(int:PORT)%.'],
    [option.boolean(), '%env(int:ON)%', '%env(bool:ON)%'],
    [option.string(), '%env(int:N)%', '%env(string:N)%'],
    [option.enum([1, 2]), '%env(N)%', '%env(int:N)%'],
    [option.list(option.string()), '%env(L)%', '%env(json:L)% or %env(csv:L)%'],
    [option.list(option.integer()), '%env(csv:L)%', '%env(json:L)%.'],
    [option.float(), '0.%env(int:N)%', 'makes it a string'],
    [option.string().static(), 'a%env(X)%', 'Write the value itself'],
    [option.object({}).canBeEnabled(), '%env(bool:X)%', 'Write its keys out'],
    [option.list(option.string().validate(Boolean, 'set')), '%env(csv:X)%', 'Write it out'],
    [option.object({ a: option.string().default('%env(A)%') }), '%env(json:X)%', 'Write it out'],
    [option.object({ a: option.variable() }).static(), { a: [['%env(X)%']] }, 'Write the value itself'],
    [db.validate(({ dsn }) => dsn !== '', 'usable'), { dsn: '%env(X)%' }, 'Write the value itself'],
  ])('%#: one that cannot work is refused with a way out', (x, value, hint) => {
    expect(faultsOf(() => fromData({ x }, { x: value })).map((fault) => fault[4])).toEqual([
      expect.stringContaining(hint),
    ]);
  });

  test('one for the whole value takes the rules along', () => {
    const { rule } = fromData({ db }, { db: '%env(json:DB)%' }).db.node;
    const refuse = (expected): never => {
      throw new Error(expected);
    };
    expect(applyRule(rule, { dsn: 'x' }, refuse)).toEqual({ dsn: 'x', note: '5%' });
    expect(() => applyRule(rule, {}, refuse)).toThrow('a map with the key "dsn"');
  });

  test('shorthands carry one to its member, and normalisers leave its text alone', () => {
    const members = {
      db: db.normalize('string', (dsn) => ({ dsn })).validate(({ note }) => note !== '', 'noted'),
      name: option.string().normalize('string', (name) => name.toLowerCase()),
      one: option.list(option.string()).castToList(),
      all: option.list(option.string()).castToList(),
      port: option.integer().default('%env(int:PORT)%'),
    };
    const result = fromData(members, {
      db: '%env(key:a:X)%',
      name: '%env(NAME)%',
      one: '%env(A)%',
      all: '%env(csv:A)%',
    });
    const found = [result.db.dsn, result.name, result.one[0], result.all, result.port];
    expect(found.every((value) => value instanceof Placeholder)).toBe(true);
    expect(found.join(' ')).toBe('%env(key:a:X)% %env(NAME)% %env(A)% %env(csv:A)% %env(int:PORT)%');
  });

  test('a parameter in a default that is not text is substituted at once', () => {
    const tree = option.object({ debug: option.boolean().static().default('%kernel.debug%') });
    expect(processOptions(tree, [], { ...context(), expand: (text) => text === '%kernel.debug%' })).toEqual({
      debug: true,
    });
    expect(faultsOf(() => processOptions(tree, [], context()))[0]![0]).toBe('INVALID_OPTION');
  });

  test('escaped ones and the project folder are ordinary text', () => {
    const config = { a: '%%env(X)%%', b: '%kernel.project_dir%/var' };
    expect(fromData({ a: option.string().static(), b: option.string().static() }, config)).toEqual(config);
  });
});

describe('printing', () => {
  const tree = option.object({
    host: option.string().required().info('SMTP host').example('smtp.test'),
    port: option.integer().min(1).default(25),
    to: option.list(option.string()),
    pools: option.map(option.object({ size: option.integer().default(1).deprecated('Gone.') })),
  });

  test('the merged config shows the source of each value', () => {
    const traced = traceOptions(tree, blocksOf('yaml', 'host: a\nto: [x]', "host: '%env(H)%'\nto: [z]"), context());
    expect(tracedText('acme', traced, '/project').split('\n')).toEqual([
      'acme:',
      '  host: "%env(H)%" # 1.yaml:2:9',
      '  port: 25 # default',
      '  to:',
      '    - x # 0.yaml:3:8',
      '    - z # 1.yaml:3:8',
      '  pools: {} # default',
      '',
    ]);
  });

  test('the reference shows defaults and rules', () => {
    expect(referenceText('acme', tree).split('\n')).toEqual([
      'acme:',
      '  # SMTP host',
      '  # A string. Required.',
      '  # Example: "smtp.test"',
      '  host: ~',
      '  # An integer, at least 1.',
      '  port: 25',
      '  # A list.',
      '  to: []',
      '    # - ~ # A string.',
      '  # A map.',
      '  pools: {}',
      '    # name:',
      '    #   # An integer.',
      '    #   # Deprecated: Gone.',
      '    #   size: 1',
      '',
    ]);
  });

  test('any text stays text', () => {
    const text = fc.oneof(
      fc.string({ unit: 'binary' }),
      fc.string(),
      fc.constantFrom('<<', 'null', '1', 'a\n#\u2028b', 'k'.repeat(2000)),
    );
    const property = fc.property(text, text, (key, value) => {
      const odd = option.object({ [key]: option.list(option.string().info(key)).default([value]).info(value) });
      const expected = { [value]: { [key]: [value] } };
      expect(parse(referenceText(value, odd), { merge: true })).toEqual(expected);
      expect(parse(tracedText(value, traceOptions(odd, [], context()), '/'), { merge: true })).toEqual(expected);
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });
});
