import fs from 'node:fs';
import path from 'node:path';
import { ContainerBuilder } from 'kiln-di';
import { containerOf, errorOf, project, ROOT, type Mode } from '../support/project.js';

export const APP = `export interface Logger { log(text: string): void }
export class FileLogger implements Logger { log(text: string): void {} }
export class Pool {}
export class BigPool extends Pool {}
export class Holder { constructor(readonly options?: any) {} }
export function makeLogger(): Logger { return new FileLogger(); }
export function makePool(): Pool { return new Pool(); }
export const greet = (name: string) => 'hello ' + name;`;

export interface Bundle {
  /** The source of its `configuration`. */
  readonly tree: string;
  /** The source of `load()`, which has `options` and `builder`. By default, the service `holder` gets the options. */
  readonly load?: string;
  readonly imports?: string;
  readonly members?: string;
}

/** A project with the extension `acme` in a folder of its own. It loads the files of `config`, in order. */
export async function withBundle(bundle: Bundle, files: Record<string, string> = {}, options = {}) {
  const { tree, imports = '', members = '', load = "builder.register('holder', Holder).args(options);" } = bundle;
  const projectDir = project({
    'app.ts': APP,
    'bundle/extension.ts': `import { escapePercent, Extension, inline, option } from 'kiln-di';
      import { Holder, Pool } from '../app.js';
      ${imports}
      export class Acme extends Extension {
        alias = 'acme';
        namespace = 'urn:acme';
        configuration = ${tree};
        ${members}
        load(configs, builder) {
          const options = (this.seen = this.processConfiguration(configs));
          ${load}
        }
      }`,
    ...files,
  });
  for (const name of ['zod', 'valibot'])
    fs.symlinkSync(path.join(ROOT, 'node_modules', name), path.join(projectDir, 'node_modules', name), 'junction');
  const extension = new (require(path.join(projectDir, 'bundle/extension.ts')).Acme)();
  const builder = new ContainerBuilder({ projectDir, ...options }).registerExtension(extension);
  for (const name of Object.keys(files)) if (name.startsWith('config/')) await builder.load(name);
  return Object.assign(builder, { extension, app: () => require(path.join(projectDir, 'app.ts')) });
}

/** A TypeScript dump, since the project's modules are TypeScript. */
export async function containerIn(builder: ContainerBuilder, mode: Mode, options = {}): Promise<any> {
  if (mode === 'in memory') return containerOf(builder, mode, options);
  await builder.dump('container.gen.ts');
  const { createContainer } = require(path.join(builder.projectDir, 'container.gen.ts'));
  return createContainer({ projectDir: builder.projectDir, ...options });
}

export function dumpText(builder: ContainerBuilder): string {
  return fs.readFileSync(path.join(builder.projectDir, 'container.gen.ts'), 'utf8');
}

/** Each as `CODE file:line message`. */
export function linesOf(builder: ContainerBuilder, faults: readonly any[] = builder.getWarnings()): string[] {
  return faults.map(({ code, location, message }) => {
    const file = path.relative(builder.projectDir, location.file).replaceAll(path.sep, '/');
    return `${code} ${file}:${location.line} ${message}`;
  });
}

export async function faultsIn(builder: ContainerBuilder): Promise<string[]> {
  return linesOf(builder, (await errorOf(() => builder.compile())).faults);
}

export const script = (body: string) => `import { constant, defineConfig, env, ref } from 'kiln-di';
import * as app from '../app.js';
import { Acme } from '../bundle/extension.js';
export default defineConfig((config) => {
${body}
});`;
