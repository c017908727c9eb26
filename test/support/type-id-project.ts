/** An application whose `Shop` needs a choice between two mailers. */
export const SHOP = {
  'package.json': '{ "type": "module" }',
  'src/ports.ts': `
    export interface Mailer { send(): string }
    export interface Clock { now(): number }
    export interface Repo<T> { find(): T }
    export type Names = Repo<string>;
    export namespace Acme { export interface Pay { pay(): void } }
    export default interface Log { log(): void }`,
  'src/index.ts': `
    export type { Mailer as Postman } from './ports.js';
    export * from './ports.js';
    export * as ports from './ports.js';`,
  'src/app.ts': `
    import type { Clock, Mailer, Repo } from './ports.js';
    export class Smtp implements Mailer { send() { return 'smtp'; } }
    export class Fax implements Mailer { send() { return 'fax'; } }
    export class Wall implements Clock { now() { return 1; } }
    export class Words implements Repo<string> { find() { return 'word'; } }
    export class Loud { constructor(readonly inner: Mailer) {} send() { return this.inner.send().toUpperCase(); } }
    export class Shop { constructor(readonly mailer: Mailer, readonly backup: Mailer) {} }
    export class Holder { constructor(readonly held: unknown) {} }`,
};

export function configWith(body: string, imports = "import type { Clock, Mailer, Repo } from '../src/ports.js';") {
  return `import { defineConfig, locator, ref, tagged, typeId } from 'kiln-di';
import { Fax, Holder, Loud, Shop, Smtp, Wall, Words } from '../src/app.js';
${imports}
export default defineConfig((config) => {
${body}
});`;
}

/** Gives `Shop` the fax, by an alias of what the type argument names. */
export const choosing = (type: string) => `config.register(Smtp); config.register(Fax);
config.register(Shop).autowire().public();
config.setAlias(typeId<${type}>(), Fax);`;
