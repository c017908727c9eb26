import { FAILED, type Cases } from '../case.js';

const PETS = 'export class Dogs extends Table<Dog> {} export class Cats extends Table<Cat> {}';

export const PORT = 'export interface Port { open(): void }';

/** `Port` is one type, by the project's own name for its module and by its path. */
export const portFrom = (name: string, path: string): Cases => ({
  [`a type from "${name}"`]: {
    code: `import type { Port } from '${name}'; import type { Port as Same } from '${path}'; export class Serial implements Same { open() {} }`,
    takes: 'a: Port, b: Port[]',
    gets: 'Serial, [Serial]',
  },
});

/** What must not depend on `strict`. */
export const ANY_STRICTNESS: Cases = {
  'type arguments': { code: PETS, takes: 'a: Table<Cat>, b: Table<Dog>[]', gets: 'Cats, [Dogs]' },
  'null and undefined': {
    takes: 'a: Clock | null, b: Clock | undefined, c: Logger | null',
    gets: 'null, undefined, Stdout',
  },
  'a result that may be undefined': {
    code: 'export const makeClock = (): Clock | undefined => undefined;',
    takes: 'a: Clock',
    refused: FAILED,
  },
  'a member from a factory': {
    code: 'class Watch implements Clock { now() { return 1; } } export const makeClock = (): Clock => new Watch();',
    takes: '{ clock }: { clock: Clock }',
    gets: '{clock: Watch}',
  },
  'a bound factory': {
    code: "const build = (name: string, a: Mailer) => ({ name, a }); export const makeApp = build.bind(null, 'shop');",
    gets: "'shop', Smtp",
  },
  'a sink of a narrower type': {
    code: 'export class DogSink implements Sink<Dog> { put = (_: Dog) => {} }',
    takes: 'a: Sink<Dog>, b?: Sink<Cat>',
    gets: 'DogSink',
  },
};

export const NOT_STRICT: Cases = {
  'a parameter with no type': { takes: 'logger', refused: FAILED, says: /no type/ },
  'a class that is assignable only when not strict': {
    code: 'export class Watch implements Clock { now() { return null; } }',
    takes: 'a: Clock',
    gets: 'Watch',
  },
  'a class whose member is optional only to strict eyes': {
    code: 'export class Dogs implements Repo<Dog> { rows: Dog[] | undefined = [] }',
    takes: 'a: Repo<Dog>',
    gets: 'Dogs',
  },
};
