import fc from 'fast-check';
import type { Case } from './case.js';

const ARGUMENTS = ['Dog', 'Cat', 'Animal', 'string', "'a'", 'Dog[]', 'Dog | Cat'];
/** How a generic type uses its parameter, which settles its variance. */
const USES = {
  covariant: '() => T',
  contravariant: '(item: T) => void',
  invariant: '(item: T) => T',
  unused: '() => void',
};

const index = fc.nat(1000);
const reference = fc.record({ type: index, argument: index, passesOn: fc.boolean() });
const port = fc.record({
  use: fc.constantFrom(...Object.values(USES), undefined),
  isClass: fc.boolean(),
  parent: fc.option(reference, { freq: 2 }),
});
const service = fc.record({
  parents: fc.array(reference, { minLength: 1, maxLength: 3 }),
  kind: fc.constantFrom('class', 'class', 'class', 'open class', 'factory', 'async factory'),
});
const parameter = fc.record({
  service: index,
  parent: index,
  /** Mostly what a service declares, so that much can be wired; else any argument, so that much must not be. */
  argument: fc.option(index, { freq: 2 }),
  other: fc.option(index, { freq: 2 }),
  climbs: fc.boolean(),
  form: fc.constantFrom('%', '%', '%', '(%)[]', '(%)[]', '(%) | null', '() => %', '{ member: % }'),
});
const hierarchy = fc.record({
  ports: fc.array(port, { minLength: 4, maxLength: 7 }),
  services: fc.array(service, { minLength: 2, maxLength: 4 }),
  parameters: fc.array(parameter, { minLength: 6, maxLength: 6 }),
});

type Hierarchy = typeof hierarchy extends fc.Arbitrary<infer T> ? T : never;
type Reference = Hierarchy['services'][number]['parents'][number];

const pick = <T>(items: readonly T[], at: number): T => items[at % items.length]!;

/** Cases of one parameter each. Those of one hierarchy come together, and each has its own copy of it. */
export function randomCases(seed: number, hierarchies: number): Case[] {
  return fc.sample(hierarchy, { seed, numRuns: hierarchies, unbiased: true }).flatMap(casesOf);
}

function casesOf({ ports, services, parameters }: Hierarchy): Case[] {
  const parentOf = (at: number) => (at > 0 && ports[at]!.parent ? ports[at]!.parent.type % at : undefined);
  const lineOf = (at: number | undefined): number[] => (at === undefined ? [] : [at, ...lineOf(parentOf(at))]);
  const isClass = (at: number) => lineOf(at).every((each) => ports[each]!.isClass);
  const spell = (at: number, argument: string) => (ports[at]!.use ? `Port${at}<${argument}>` : `Port${at}`);
  const argumentOf = ({ argument, passesOn }: Reference, isOpen: boolean) =>
    isOpen && passesOn ? 'T' : pick(ARGUMENTS, argument);

  const portCode = ports.map(({ use, parent }, at) => {
    const base = parentOf(at);
    const heritage = base === undefined ? '' : ` extends ${spell(base, argumentOf(parent!, use !== undefined))}`;
    const head = `${isClass(at) ? 'abstract class' : 'interface'} ${spell(at, 'T')}${heritage}`;
    return `export ${head} { member${at}${isClass(at) ? '!' : ''}: ${use ?? 'number'} }`;
  });

  // Two parents with a common ancestor could disagree on its argument, so a service takes one from each family.
  const parentsOf = services.map(({ parents }) => {
    const all = parents.map((each) => ({ ...each, type: each.type % ports.length }));
    const rootOf = ({ type }: Reference) => lineOf(type).at(-1);
    return all.filter((each, at) => all.findIndex((other) => rootOf(other) === rootOf(each)) === at);
  });

  const serviceCode = services.map(({ kind }, at) => {
    const isOpen = kind === 'open class';
    const parents = parentsOf[at]!.map((each) => ({ at: each.type, text: spell(each.type, argumentOf(each, isOpen)) }));
    if (kind.endsWith('factory')) {
      const result = `({ is: 'Service${at}' }) as unknown as ${parents.map(({ text }) => text).join(' & ')}`;
      return `export const makeService${at} = ${kind === 'factory' ? '' : 'async '}() => ${result};`;
    }
    const base = parents.find((each) => isClass(each.at));
    const others = parents.filter((each) => each !== base);
    const members = others.flatMap(({ at: type, text }) =>
      lineOf(type).map((each) => `member${each}!: ${text}['member${each}'];`),
    );
    const heritage = `${base ? ` extends ${base.text}` : ''}${others.length > 0 ? ` implements ${others.map(({ text }) => text).join(', ')}` : ''}`;
    return `export class Service${at}${isOpen ? '<T>' : ''}${heritage} { ${members.join(' ')} }`;
  });

  const code = [...portCode, ...serviceCode].join('\n');
  return parameters.map(({ service, parent, argument, other, climbs, form }) => {
    const parents = pick(parentsOf, service);
    const first = pick(parents, parent);
    const second = other === null ? first : pick(parents, other);
    const wanted = spell(
      climbs ? pick(lineOf(first.type), parent) : first.type,
      pick(ARGUMENTS, argument ?? first.argument),
    );
    const type = second === first ? wanted : `${wanted} & ${spell(second.type, argumentOf(second, false))}`;
    return { code, takes: `a: ${form.replace('%', type)}` };
  });
}
