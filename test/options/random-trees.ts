import fc from 'fast-check';
import { option } from '../../src/options/index.js';
import { withDashes } from '../../src/options/option-keys.js';

// Trees with every feature, and configs that are mostly right for them, in every spelling.

const NAMES = ['host', 'max_size', 'cacheDir', 'x-id', 'value', 'name', 'constructor', 'a.b'];
const STRAY = [
  null,
  true,
  false,
  0,
  3,
  7,
  1.5,
  '',
  'a',
  'abcdef',
  '5%%',
  '%env(X)%',
  '%env(int:X)%',
  '%env(json:X)%',
  [],
  {},
  ['a'],
  { a: 1 },
];

type Random = { pick<T>(...choices: T[]): T; chance(oneIn: number): boolean };

function randomTree({ pick, chance }: Random, depth: number): any {
  const child = () => randomTree({ pick, chance }, depth + 1);
  const leaves = ['string', 'scalar', 'boolean', 'integer', 'float', 'enum', 'variable'];
  const type = depth === 0 ? 'object' : depth > 2 || chance(2) ? pick(...leaves) : pick('object', 'list', 'map');
  const members = () =>
    Object.fromEntries(
      [pick(...NAMES), pick(...NAMES), pick(...NAMES)].map((name, index) => {
        const member = child();
        return [
          name,
          ['list', 'map'].includes(member.spec.type) && chance(2) ? member.singular(`one_${index}`) : member,
        ];
      }),
    );
  const values = () => pick<any[]>(['a', 'b'], [0, 3, null], ['7', '1.5', 'true', '5%'], [true, 'a', 1.5]);
  let tree = option[type]({ object: members, list: child, map: child, enum: values }[type]?.());
  const maybe = (oneIn, types, method, ...args) => {
    if ((types === 'any' || types.includes(type)) && chance(oneIn)) tree = tree[method](...args);
  };
  const usual = () => randomValue({ pick, chance }, tree.spec);
  maybe(3, ['integer', 'float', 'string', 'list', 'map'], 'min', pick(0, 0.5, 1));
  maybe(3, ['integer', 'float', 'string', 'list', 'map'], 'max', pick(2, 3, 5.5));
  maybe(8, 'any', 'nullable');
  maybe(8, 'any', 'notEmpty');
  maybe(2, ['list'], 'castToList');
  maybe(2, ['map'], 'keyAttribute', pick('name', 'key_name'));
  maybe(5, ['map', 'object'], 'normalizeKeys', false);
  maybe(5, ['object'], 'ignoreExtraKeys', pick('keep', 'remove'));
  maybe(4, ['object'], pick('canBeEnabled', 'canBeDisabled'));
  maybe(6, 'any', pick('treatNullLike', 'treatTrueLike', 'treatFalseLike'), usual());
  const replacement = usual();
  maybe(8, 'any', 'normalize', pick('string', 'number', 'boolean', 'list', 'map'), () => replacement);
  maybe(30, 'any', 'normalize', () => replacement);
  return tree;
}

function randomValue(random: Random, spec): unknown {
  const { pick, chance } = random;
  if (chance(7)) return pick<unknown>(...STRAY);
  const item = () => randomValue(random, spec.item);
  const keyed = (map, key) => {
    const [value, attribute] = [randomValue(random, map.item), map.keyAttribute ?? 'name'];
    const isMap = value?.constructor === Object || Object.hasOwn(Object(value), 'constructor');
    return { ...(isMap && !chance(5) ? (value as object) : { value }), [pick(attribute, withDashes(attribute))]: key };
  };
  switch (spec.type) {
    case 'object': {
      const entries = [...spec.members]
        .filter(() => chance(2))
        .map(([name, member]) => {
          if (!member.singular || chance(3)) return [chance(3) ? withDashes(name) : name, randomValue(random, member)];
          const one = (key) => (member.type === 'map' ? keyed(member, key) : randomValue(random, member.item));
          return [pick(member.singular, withDashes(member.singular)), chance(2) ? one('k') : [one('k'), one('l')]];
        });
      return Object.fromEntries(chance(10) ? [...entries, ['stray', 1]] : entries);
    }
    case 'list':
      return chance(4) ? item() : [item(), item()];
    case 'map':
      return pick<() => unknown>(
        () => ({ k: item(), 'l-m': item() }),
        () => [keyed(spec, 'k')],
        () => ({ k: keyed(spec, 'l') }),
      )();
    case 'enum':
      return pick(...spec.values, 7, 1.5, true, '5%%');
    default:
      return pick<unknown>(
        ...({ string: ['a', 'abc', 7], boolean: [true, false], integer: [1, 2], float: [1, 1.5] }[spec.type] ?? STRAY),
      );
  }
}

/** Seeded: the same trees on every run. */
export function randomCases(trees: number, configsEach: number): { tree: any; configs: unknown[] }[] {
  return fc.sample(fc.gen(), { seed: 4, numRuns: trees, unbiased: true }).map((generate) => {
    const below = (limit) => generate(fc.nat, limit - 1);
    const random: Random = {
      pick: (...choices) => choices[below(choices.length)]!,
      chance: (oneIn) => below(oneIn) === 0,
    };
    const tree = randomTree(random, 0);
    return { tree, configs: Array.from({ length: configsEach }, () => randomValue(random, tree.spec)) };
  });
}
