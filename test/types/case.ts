/** One consumer, `App`, with the code around it. Each case has a folder, and so types, of its own. */
export interface Case {
  /** Added to `index.ts`, after the common types. Classes are scanned, `make…` are factories, `the…` are values. */
  readonly code?: string;
  /** The parameters of `App`. Without them, the code declares `App` or `makeApp`. */
  readonly takes?: string;
  /** What `App` is given, as `wire-cases.js` shows it. */
  readonly gets?: string;
  /** The code of the fault, if the build must fail. */
  readonly refused?: string;
  /** What the fault or a warning must say. */
  readonly says?: RegExp;
  /** More entries for `services`. In an id, `~` makes it unique to the case. */
  readonly services?: string[];
  /** More files. An `index.js` takes the place of `index.ts`. */
  readonly files?: Record<string, string>;
  /** The case has a type error of its own. */
  readonly illTyped?: boolean;
}

export type Cases = Record<string, Case>;

export const FAILED = 'AUTOWIRE_FAILED';
export const AMBIGUOUS = 'AUTOWIRE_AMBIGUOUS';

const COMMON = `export interface Animal { legs: number }
export interface Dog extends Animal { barks: true }
export interface Cat extends Animal { purrs: true }
export interface Logger { log(): void }
export interface Mailer { send(): void }
export interface Clock { now(): number }
export interface Repo<T> { rows: T[] }
export interface Sink<T> { put: (item: T) => void }
export abstract class Table<T> { rows: T[] = [] }`;

/** Only for the cases that mention them, since each service costs time. */
const COMMON_SERVICES: [RegExp, string][] = [
  [/Logger|Stdout/, 'export class Stdout implements Logger { log() {} }'],
  [/Mailer|Smtp/, 'export class Smtp implements Mailer { send() {} }'],
];

/** The files of a case, by their path in its folder. */
export function filesOf(id: string, { code = '', takes, services = [], files = {} }: Case): Record<string, string> {
  const app = `export class App { got: unknown[]; constructor(${takes}) { this.got = Array.from(arguments); } }`;
  const index = 'index.js' in files ? 'index.js' : 'index.ts';
  const common = COMMON_SERVICES.filter(([mention]) => mention.test(code + app)).map(([, service]) => service);
  const source = files[index] ?? [COMMON, ...common, code, takes === undefined ? '' : app].join('\n');
  const exported = new Set(
    Array.from(source.matchAll(/export (?:const|(?:async )?function) (\w+)/g), ([, name]) => name!),
  );
  const named = (prefix: string) => [...exported].filter((name) => name.startsWith(prefix));
  const entries = [
    '_defaults: { autowire: true }',
    `~all: { resource: ./${index} }`,
    ...named('make').map((name) => `~${name}: { factory: ./${index}#${name} }`),
    ...named('the').map((name) => `~${name}: { value: ./${index}#${name} }`),
    ...services,
  ];
  if (!services.some((entry) => entry.startsWith('~app:'))) {
    entries.push(`~app: { alias: ${exported.has('makeApp') ? '~makeApp' : `./${index}#App`}, public: true }`);
  }
  const config = ['services:', ...entries].join('\n  ').replaceAll('~', `${id}.`);
  return { [index]: source, 'services.yaml': `${config}\n`, ...files };
}
