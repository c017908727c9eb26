import { VALUES } from './values.js';

const PARTS = {
  'parts.mjs': `
    export class Mailer {
      constructor(host) { this.host = host; }
      send(to) { return to + ' via ' + this.host; }
    }
    export class Logger { constructor(channel) { this.channel = channel; } }
    export class Job { constructor(mailer, to) { Object.assign(this, { mailer, to }); } }
    export class TakesAnything { constructor(value) { this.value = value; } }
    export const Method = { Head: 'HEAD' };`,
  'parts.d.mts': `
    export class Mailer { constructor(host: string); host: string; send(to: string): string }
    export class Logger { constructor(channel: string); channel: string }
    export class Job { constructor(mailer: Mailer, to: string); to: string }
    export class TakesAnything { constructor(value: unknown) }
    export const Method: { Head: 'HEAD' };`,
};

const HOLDERS = `
  ${['Takes', 'TakesList', 'TakesMap', 'TakesObject', 'TakesLists']
    .map((name) => `export class ${name} { constructor(value) { this.value = value; } }`)
    .join('\n')}
  export class Has {
    set guarded(value) { this.value = value; }
    set(value) { this.value = value; }
  }
  export function make(value) { return { value }; }
  export class Maker { make(value) { return { value }; } }`;

const holdersDeclaredWith = (type: string) => `
  import type { Job, Mailer } from './parts.mjs';
  export class Takes { constructor(value: ${type}) }
  export class TakesList { constructor(value: (${type})[]) }
  export class TakesMap { constructor(value: Record<string, ${type}>) }
  export class TakesObject { constructor(value: { label: string; key: ${type} }) }
  export class TakesLists { constructor(value: Record<string, (${type})[]>) }
  export class Has { value: ${type}; list: (${type})[]; set guarded(value: ${type}); set(value: ${type}): void }
  export function make(value: ${type}): { value: unknown };
  export class Maker { make(value: ${type}): { value: unknown } }`;

const TYPES = [...new Set(Object.values(VALUES).map(({ type = 'unknown' }) => type))];

/** The parts that values are made of, and a module of holders for each type that a place may declare. */
export const FILES: Record<string, string> = {
  ...PARTS,
  ...Object.fromEntries(
    TYPES.flatMap((type, at) => [
      [`holders${at}.mjs`, HOLDERS],
      [`holders${at}.d.mts`, holdersDeclaredWith(type)],
    ]),
  ),
};

/** Gives each `#Name` its file. */
export function withFiles(yaml: string, type = 'unknown'): string {
  return yaml.replace(/#(\w+)/g, (_, name) =>
    PARTS['parts.mjs'].includes(` ${name} `) ? `./parts.mjs#${name}` : `./holders${TYPES.indexOf(type)}.mjs#${name}`,
  );
}
