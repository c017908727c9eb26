import { formatLocation } from '../../support/fault-report.js';
import type { Compilation } from '../compilation.js';
import { Advice, alsoFor, fixOf } from './advice.js';
import { groupBy, tokenKeyOf, type Dispute } from './disputes.js';
import type { Given, TokenUse } from './token-uses.js';

/** Warns of each injected field that nothing sets. */
export function checkFields(
  compilation: Compilation,
  all: readonly TokenUse[],
  disputes: ReadonlyMap<TokenUse, Dispute>,
): void {
  const meanings = meaningsOf(all.filter((use) => !disputes.has(use)));
  const meantBy = (use: TokenUse): Given | undefined => {
    const known = use.injection.token && meanings.get(tokenKeyOf(use));
    // A doubtful service is left for the user to choose.
    return use.named ?? (disputes.has(use) ? undefined : (use.given ?? known));
  };
  const empty = all.filter(({ position, isChosen }) => position === undefined && !isChosen);
  const wanting = empty.filter((use) => !use.injection.isOptional || disputes.has(use) || meantBy(use) !== undefined);

  for (const uses of groupBy(wanting, ({ injection }) => formatLocation(injection.location, ''))) {
    const { name, text, isList, location } = uses[0]!.injection;
    const advices = uses.map(({ service }) => new Advice(compilation, service));
    const meant = uses.map(meantBy);
    const settings = advices.map((advice, at) =>
      advice.giving('properties', name!, meant[at] ?? (isList ? ['<id>'] : undefined)),
    );
    const opening = meant[0] === undefined ? 'To set it, with the id of its service' : 'To set it';
    uses[0]!.service.warnings.push({
      code: 'FOREIGN_FIELD',
      message: `The field "${name}" of service ${advices[0]!.name} is never set, since ${text} is ignored.`,
      location,
      hint: advices[0]!.hint(opening, settings[0]!) + alsoFor(advices),
      fix: meant.includes(undefined) ? undefined : fixOf(settings.map((setting, at) => advices[at]!.addition(setting))),
    });
  }
}

/** What each token gives, where all its uses get one service. */
function meaningsOf(uses: readonly TokenUse[]): Map<string, Given | undefined> {
  const groups = groupBy(
    uses.filter(({ given }) => given !== undefined),
    tokenKeyOf,
  );
  const agreed = groups.filter((group) => group.every(({ given }) => given === group[0]!.given));
  return new Map(agreed.map(([first]) => [tokenKeyOf(first!), first!.given]));
}
