import type { Id } from '../../model/id.js';
import { memo } from '../../support/memo.js';
import { isList, type Given, type TokenUse } from './token-uses.js';

/** How a token and Kiln's choice disagree. `other` is the use that is more likely to be right. */
export type Dispute =
  { readonly kind: 'namesAnother' } | { readonly kind: 'twoServices' | 'twoTokens'; readonly other: TokenUse };

/**
 * The other container's registrations are not read, so a token is doubted only on evidence: it names another service, it
 * leads to two services, or another token leads to its service.
 */
export function disputesAmong(uses: readonly TokenUse[]): Map<TokenUse, Dispute> {
  const disputes = new Map<TokenUse, Dispute>();
  for (const use of uses) if (use.named !== undefined) disputes.set(use, { kind: 'namesAnother' });
  const undisputed = (): TokenUse[] =>
    uses.filter((use) => use.injection.token && use.given !== undefined && !disputes.has(use));
  const keyOf = givenKeys();

  for (const group of groupBy(undisputed(), tokenKeyOf)) {
    // A list leaves out the service that asks for it.
    const askers = new Set(group.map(({ service }) => service.id));
    const sides = groupBy(group, ({ given }) => keyOf(isList(given) ? given.filter((id) => !askers.has(id)) : given!));
    const right = strongest(sides);
    for (const use of sides.filter((side) => side !== right).flat())
      if (!use.isChosen && use.injection.text !== '') disputes.set(use, { kind: 'twoServices', other: right[0]! });
  }

  // Where the config has given a token its service once, the user has said what the token means.
  const explained = new Set(uses.filter(({ isChosen }) => isChosen).map(tokenKeyOf));
  const isOpen = (use: TokenUse): boolean => !explained.has(tokenKeyOf(use));
  const given = undisputed().filter((use) => keyOf(use.given!) !== keyOf([]));
  for (const group of groupBy(given, (use) => keyOf(use.given!))) {
    const sides = groupBy(group, tokenKeyOf);
    const [ofAll, ofOpen] = [strongest(sides), strongest(sides.filter((side) => isOpen(side[0]!)))];
    for (const use of group.filter((each) => isOpen(each) && !each.isConfirmed)) {
      // To end a warning by hand must not raise one on other parameters. For a field, doubt only withholds the fix.
      const [other] = use.position === undefined ? ofAll : ofOpen;
      if (tokenKeyOf(other!) !== tokenKeyOf(use)) disputes.set(use, { kind: 'twoTokens', other: other! });
    }
  }
  return disputes;
}

/** A container keeps what a token gives alone apart from what it gives as a list. */
export function tokenKeyOf({ injection }: TokenUse): string {
  return `${injection.isList ? 'all' : 'one'} ${injection.token?.key}`;
}

export function groupBy<Item>(items: readonly Item[], keyOf: (item: Item) => unknown): Item[][] {
  const groups = new Map<unknown, Item[]>();
  for (const item of items) memo(groups, keyOf(item), () => []).push(item);
  return [...groups.values()];
}

/** The side that the config chose; else one that its token confirms; else the largest; else the first. */
function strongest(sides: readonly TokenUse[][]): TokenUse[] {
  const chosen = sides.find((side) => side.some(({ isChosen }) => isChosen));
  const confirmed = sides.find((side) => side.some(({ isConfirmed }) => isConfirmed));
  return chosen ?? confirmed ?? sides.reduce((best, side) => (side.length > best.length ? side : best), []);
}

/** Gives text that is equal for the same services, in any order. */
function givenKeys(): (given: Given) => string {
  const numbers = new Map<Id, number>();
  const numberOf = (id: Id): number => memo(numbers, id, () => numbers.size);
  return (given) => (isList(given) ? `[${given.map(numberOf).sort().join()}]` : String(numberOf(given)));
}
