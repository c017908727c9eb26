import { quote } from '../../model/id.js';
import { formatLocation } from '../../support/fault-report.js';
import type { Compilation } from '../compilation.js';
import { Advice, alsoFor, fixOf } from './advice.js';
import { groupBy, type Dispute } from './disputes.js';
import { isList, type Given, type TokenUse } from './token-uses.js';

/** Warns of each parameter whose token is in dispute. */
export function checkParameters(compilation: Compilation, disputes: ReadonlyMap<TokenUse, Dispute>): void {
  const disputed = [...disputes.keys()].filter(({ position }) => position !== undefined);
  for (const uses of groupBy(disputed, ({ injection }) => formatLocation(injection.location, ''))) {
    const first = uses[0]!;
    const { name, text, location } = first.injection;
    const dispute = disputes.get(first)!;
    const advices = uses.map(({ service }) => new Advice(compilation, service));
    const key = name === undefined ? String(first.position) : `$${name}`;
    const blank = isList(first.given) ? ['<id>'] : undefined;
    const settings = uses.map(({ named }, at) => advices[at]!.giving('arguments', key, named ?? blank));
    const opening = dispute.kind === 'namesAnother' ? 'To say the same' : 'To say what it is meant to get';
    const subject = `${name === undefined ? 'a parameter' : `the parameter "${name}"`} of service ${advices[0]!.name}`;
    const isCertain = name !== undefined && uses.every(({ named }) => named !== undefined);
    first.service.warnings.push({
      code: 'FOREIGN_TOKEN',
      message: `For ${subject}, ${text} is ignored: ${problemOf(compilation, first, dispute)}.`,
      location,
      hint: advices[0]!.hint(opening, settings[0]!) + aliasHint(first, dispute) + alsoFor(advices),
      fix: isCertain ? fixOf(settings.map((setting, at) => advices[at]!.addition(setting))) : undefined,
    });
  }
}

function problemOf(compilation: Compilation, { given, named }: TokenUse, dispute: Dispute): string {
  const show = (each: Given | undefined): string => shown(compilation, each);
  if (dispute.kind === 'namesAnother') return `it gets ${show(given)}, though the token names ${show(named)}`;
  const { injection, given: other } = dispute.other;
  const place = formatLocation(injection.location, compilation.input.projectDir);
  if (dispute.kind === 'twoServices')
    return `it gets ${show(given)}, though the same token gets ${show(other)} at ${place}`;
  return `it gets ${show(given)}, and so does ${injection.text || 'a parameter with no token'} at ${place}`;
}

function shown({ ids }: Compilation, given: Given | undefined): string {
  if (given === undefined) return 'nothing';
  if (!isList(given)) return quote(ids.nameOf(given));
  return given.length > 3
    ? `a list of ${given.length} services`
    : `[${given.map((id) => quote(ids.nameOf(id))).join(', ')}]`;
}

function aliasHint({ injection, given }: TokenUse, { kind }: Dispute): string {
  const { name, classKey } = injection.token!;
  const mayBeAlias = kind === 'twoTokens' && name !== undefined && classKey === undefined && !isList(given);
  return mayBeAlias ? `\nIf both tokens mean one service, make "${name}" an alias of it.` : '';
}
