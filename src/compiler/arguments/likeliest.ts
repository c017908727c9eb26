import path from 'node:path';
import type { Id } from '../../model/id.js';
import type { ServiceSpec } from '../../model/service-spec.js';
import type { Request } from './filling.js';
import { isOffered, narrowed } from './ownership.js';

const TEST_DOUBLE = new Set(['fake', 'mock', 'stub', 'dummy', 'spy', 'noop', 'null', 'test']);
const USUAL = new Set(['default', 'main', 'primary']);

/** The candidate that a hint offers. It is a guess, so it never decides the wiring. */
export function likeliest(request: Request, candidates: readonly Id[]): Id {
  const { compilation, id: own, spec, parameter } = request;
  const { ids, code, types, input } = compilation;
  const specOf = (id: Id): ServiceSpec => types.index.specOf(id)!;
  const fileOf = (id: Id): string => code.of(specOf(id).class)?.site?.module ?? specOf(id).location.file;
  const wordsOf = (id: Id): string[] => wordsIn(`${ids.nameOf(id)} ${code.of(specOf(id).class)?.name ?? ''}`);
  const foldersOf = (file: string): string[] => path.relative(input.projectDir, path.dirname(file)).split(path.sep);
  const typeWords = wordsIn(parameter.written?.() ?? '');
  const sharedWith = (text = ''): ((id: Id) => number) => {
    const words = wordsIn(text).filter((word) => !typeWords.includes(word));
    return (id: Id): number => words.filter((word) => wordsOf(id).includes(word)).length;
  };
  const named = serviceOfToken(request);
  const folders = foldersOf(parameter.location?.file ?? spec.location.file);

  // Each sign only tells apart those that the signs before it left.
  const signs: ((id: Id) => number | boolean)[] = [
    (id) => id === named,
    sharedWith(parameter.foreignToken?.()?.name),
    sharedWith(parameter.name),
    (id) => !isOffered(specOf(id)),
    (id) => ![...wordsOf(id), ...wordsIn(foldersOf(fileOf(id)).join())].some((word) => TEST_DOUBLE.has(word)),
    sharedWith(ids.nameOf(own)),
    (id) => sharedStart(folders, foldersOf(fileOf(id))),
    (id) => wordsOf(id).some((word) => USUAL.has(word)),
  ];
  let left = candidates;
  for (const sign of signs) {
    const best = left.reduce((most, id) => Math.max(most, Number(sign(id))), 0);
    left = narrowed(left, (id) => Number(sign(id)) === best);
  }
  return left[0]!;
}

/** The service whose id is spelt as the token of another container's decorator on the parameter. */
export function serviceOfToken({ compilation, spec, parameter }: Request): Id | undefined {
  const name = parameter.foreignToken?.()?.name;
  const id = name === undefined ? undefined : compilation.ids.targetOf({ id: name, location: spec.location });
  return id !== undefined && compilation.registry.has(id) ? id : undefined;
}

/** `SMTPMailer`, `smtp_mailer` and `mailer.smtp` have the same words. A plural counts as its singular. */
function wordsIn(text: string): string[] {
  const words = text.match(/\p{Lu}+(?!\p{Ll})\d*|\p{Lu}?[\p{Ll}\d]+/gu) ?? [];
  return words.map((word) => word.toLowerCase().replace(/(?<=..[^s])s$/, ''));
}

function sharedStart(a: readonly string[], b: readonly string[]): number {
  const at = a.findIndex((part, index) => part !== b[index]);
  return at === -1 ? a.length : at;
}
