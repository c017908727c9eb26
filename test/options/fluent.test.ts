import fc from 'fast-check';
import { ContainerBuilder, env, Extension, option, param } from 'kiln-di';

/** What the options come to, after `say` has used their fluent builder. */
async function optionsAfter(members, say: (fluent: any) => unknown) {
  class Web extends Extension {
    readonly alias = 'web';
    override readonly configuration = option.object(members);
    load(configs, builder) {
      builder.setParameter('web', this.processConfiguration(configs));
    }
  }
  const builder = new ContainerBuilder().registerExtension(new Web());
  builder.setParameter('one', 'p').setParameter('many', ['p', 'q']);
  await builder.configure((config) => void say(config.extension(Web)));
  return (await builder.compile({ env: { ONE: 'e', MANY: 'e,f' } })).getParameter('web') as any;
}

const strings = option.list(option.string());
const split = strings.normalize('string', (text) => text.split(','));

test.each<[string, unknown, (fluent: any) => unknown, unknown]>([
  ['items', strings, (web) => web.chain('a').chain('b', 'c'), ['a', 'b', 'c']],
  ['items that could be cast', strings.castToList(), (web) => web.chain('a').chain('b'), ['a', 'b']],
  ['an item after a list', strings, (web) => web.chain(['a']).chain('b').chain(undefined), ['a', 'b']],
  ['a list, which sets', strings, (web) => web.chain('a').chain(['b']), ['b']],
  ['null, which empties', strings, (web) => web.chain('a').chain(null).chain('b'), ['b']],
  ['booleans', option.list(option.boolean()), (web) => web.chain(true).chain(false), [true, false]],
  ['a parameter alone', strings, (web) => web.chain(param('many')), ['p', 'q']],
  ['a parameter in place of a list', strings, (web) => web.chain(['a']).chain(param('many')), ['p', 'q']],
  ['parameters beside an item', strings, (web) => web.chain(param('one')).chain('a').chain('%one%'), ['p', 'a', 'p']],
  ['variables that are text', strings, (web) => web.chain(env('ONE')).chain(env('ONE')), ['e', 'e']],
  ['a variable that is a list', strings, (web) => web.chain('a').chain(env('MANY').csv()), ['e', 'f']],
  ['a shorthand alone', split, (web) => web.chain('a,b'), ['a', 'b']],
  ['several shorthands', split, (web) => web.chain('a,b').chain('c,d'), ['a', 'b', 'c', 'd']],
])('a list whose name has no final "s" takes %s', async (_, chain, say, expected) => {
  expect((await optionsAfter({ chain }, say)).chain).toEqual(expected);
});

test('a placeholder for a whole list is never taken for an item in silence', async () => {
  const members = { chain: strings, hosts: strings };
  await expect(optionsAfter(members, (web) => web.hosts(param('many')).host('a'))).rejects.toThrow('cannot be added');
  await expect(optionsAfter(members, (web) => web.chain(env('MANY').csv()).chain('a'))).rejects.toThrow('cannot be');
  await expect(optionsAfter(members, (web) => web.chain('a').chain(param('many')))).rejects.toThrow('must be a string');
});

test('a shorthand or a singular key adds to an object', async () => {
  const db = option
    .object({ dsn: option.string(), note: option.string(), replicas: strings.singular('replica') })
    .normalize('string', (dsn) => ({ dsn }));
  const say = (web) => web.db({ note: 'n', replica: 'a' }).db('pg://').db({ replica: 'b', note: undefined }).db(true);
  expect(await optionsAfter({ db }, say)).toEqual({ db: { dsn: 'pg://', note: 'n', replicas: ['a', 'b'] } });
});

describe('random calls on random trees', () => {
  // By option: the method for one item.
  const SINGULARS = { hosts: 'host', proxies: 'proxy', chain: 'chain', access: 'access', the_rule: 'theRule' };
  type Pick = <T>(...choices: T[]) => T;

  function randomNode(pick: Pick, depth: number, kind = pick('list', 'map', 'object', 'object', 'string')): any {
    if (kind === 'string' || depth > 3) return { kind: 'string', option: option.string() };
    if (kind === 'object') {
      const names = [1, 2, 3].map(() => pick(...Object.keys(SINGULARS)));
      const members = Object.fromEntries(names.map((name) => [name, randomNode(pick, depth + 1)]));
      const options = Object.fromEntries(Object.entries(members).map(([name, node]) => [name, node.option]));
      return { kind, members, options, option: option.object(options) };
    }
    const item = randomNode(pick, depth + 1, kind === 'list' ? pick('string', 'object') : undefined);
    const tree = option[kind](item.option);
    return { kind, item, option: kind === 'list' && pick(true, false) ? tree.castToList() : tree };
  }

  function randomValue(pick: Pick, node): unknown {
    if (node.kind === 'string') return pick(...'abcdefgh');
    if (node.kind === 'list') return [randomValue(pick, node.item)];
    const key = node.kind === 'map' ? pick('k', 'l') : pick(...Object.keys(node.members));
    return { [key]: randomValue(pick, node.item ?? node.members[key]) };
  }

  /** The manual's rule for a value: objects and maps merge by key, and the rest is replaced. */
  function set(data, key: string, value) {
    if (typeof value !== 'object' || Array.isArray(value)) data[key] = structuredClone(value);
    else for (const [name, part] of Object.entries(value)) set((data[key] ??= {}), name, part);
  }

  /** Makes one call, or a line of calls that goes into objects, and does the same to plain data. */
  function call(pick: Pick, node, fluent, data) {
    const name = pick(...Object.keys(node.members));
    const { kind, item } = node.members[name];
    const one = fluent[SINGULARS[name]];
    const key = pick('k', 'l');
    const given = (of, use: (value: unknown) => unknown) => use(randomValue(pick, of));
    if (kind === 'string' || pick(true, false, false))
      given(node.members[name], (value) => [fluent[name](value), set(data, name, value)]);
    else if (kind === 'object') call(pick, node.members[name], fluent[name](), (data[name] ??= {}));
    else if (item.kind === 'object' && pick(true, false)) {
      if (kind === 'map') call(pick, item, one(key), ((data[name] ??= {})[key] ??= {}));
      else call(pick, item, one(), (data[name] ??= []).at(data[name].push({}) - 1));
    } else if (kind === 'map') given(item, (value) => [one(key, value), set((data[name] ??= {}), key, value)]);
    else given(item, (value) => [one(value), (data[name] ??= []).push(value)]);
  }

  test('add up to what one block of plain data says', async () => {
    await fc.assert(
      fc.asyncProperty(fc.gen(), async (generate) => {
        const pick: Pick = (...choices) => choices[generate(fc.nat, choices.length - 1)]!;
        const root = randomNode(pick, 0, 'object');
        const data = {};
        const called = await optionsAfter(root.options, (web) => {
          for (let count = 0; count < 12; count++) call(pick, root, web, data);
        });
        const written = await optionsAfter(root.options, (web) =>
          Object.keys(data).map((name) => web[name](data[name])),
        );
        expect(called).toEqual(written);
        expect(called).toMatchObject(data);
      }),
      { seed: 17, numRuns: 200, unbiased: true, endOnFailure: true },
    );
  });
});
