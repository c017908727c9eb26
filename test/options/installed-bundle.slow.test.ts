import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { project, ROOT, writeFiles } from '../support/project.js';

const BUNDLE = {
  'package.json': JSON.stringify({
    name: 'acme',
    type: 'module',
    exports: { '.': './index.js', './extension': './extension.js' },
  }),
  'index.js': `import { z } from 'zod';
    export const http = z.object({ url: z.url(), timeout: z.number().default(1000) });
    export class Client { constructor(options) { this.options = options; } }`,
  'index.d.ts': `export interface Signer { sign(): string }
    export declare const http: import('zod').ZodType;
    export declare class Client { options: unknown; constructor(options: unknown); }`,
  'extension.js': `import { Extension, option } from 'kiln-di';
    import { Client, http } from './index.js';
    export class Acme extends Extension {
      alias = 'acme';
      configuration = option.object({
        http: option.schema(http),
        signer: option.service('./index.js#Signer'),
        hook: option.code(),
        views: option.path().default('views'),
        name: option.string().validate((name) => name.length < 5, 'short'),
      });
      load(configs, builder) { builder.register('client', Client).args(this.processConfiguration(configs)); }
    }`,
};

const APP = {
  'package.json': '{ "type": "module" }',
  'tsconfig.json': '{ "compilerOptions": { "strict": true, "module": "nodenext", "types": [], "skipLibCheck": true } }',
  'kiln.config.mjs': `import { ContainerBuilder } from 'kiln-di';
    import { Acme } from 'acme/extension';
    export default async function configure(options) {
      const builder = new ContainerBuilder({ ...options, importServices: false }).registerExtension(new Acme());
      await builder.load('config/');
      return builder;
    }`,
  'app.js': `export class Hmac { sign() { return 'signed'; } }
    export class Other {}
    export const hook = () => 'hooked';`,
  'app.d.ts': `import type { Signer } from 'acme';
    export declare class Hmac implements Signer { sign(): string }
    export declare class Other {}
    export declare const hook: () => string;`,
  'config/a.yaml': `acme:
  http: { url: '%env(URL)%' }
  signer: '@Hmac'
  hook: ../app.js#hook
  name: '%env(NAME)%'
services:
  ../app.js#Hmac: ~
  ../app.js#Other: { public: true }`,
  'main.js': `import { createContainer } from './container.gen.mjs';
    const { http, signer, hook, views, name } = createContainer().get('client').options;
    console.log(JSON.stringify([http, signer.sign(), hook(), views, name]));`,
};

function installed(bundle = {}) {
  const dir = project(APP);
  writeFiles(path.join(dir, 'node_modules/acme'), { ...BUNDLE, ...bundle });
  fs.symlinkSync(path.join(ROOT, 'node_modules/zod'), path.join(dir, 'node_modules/zod'), 'junction');
  const node = (args: string[], env = {}) => {
    const { stdout, stderr } = spawnSync(process.execPath, args, {
      cwd: dir,
      encoding: 'utf8',
      env: { ...process.env, ...env },
    });
    return stdout + stderr;
  };
  return { dir, node, kiln: (...args: string[]) => node([path.join(ROOT, 'dist/cli/main.js'), ...args, '--quiet']) };
}

test('an installed bundle is checked, shown and dumped by a build that reads, and runs without Kiln', () => {
  const { dir, node, kiln } = installed();
  expect(kiln('lint', '--strict')).toContain('No faults in 3 services.');
  expect(kiln('config')).toMatch(
    /url: "%env\(URL\)%" # config.a.yaml:2:\d+\n\s+timeout: 1000 # default\n\s+signer: "@Hmac" # config.a.yaml:3:\d+\n\s+hook: "..\/app.js#hook"/,
  );
  expect(kiln('config', '--reference')).toMatch(/# A number.\n\s+timeout: 1000\n[^]*of the type Signer/);
  for (const out of ['kiln.json', 'kiln.xsd', 'kiln.d.ts']) expect(kiln('schema', '--out', out)).toContain('Wrote');
  expect(kiln('dump', '--standalone', '--out', 'container.gen.mjs')).toContain('Wrote');

  writeFiles(dir, { 'config/b.yaml': "acme:\n  signer: '@Other'" });
  expect(kiln('lint')).toMatch(/config.b.yaml:2:\d+[^]*"Other", which is not of the type Signer/);

  fs.unlinkSync(path.join(dir, 'node_modules/kiln-di'));
  expect(JSON.parse(node(['main.js'], { URL: 'a:b', NAME: 'ann' }))).toEqual([
    { url: 'a:b', timeout: 1000 },
    'signed',
    'hooked',
    `${dir}/node_modules/acme/views`,
    'ann',
  ]);
  const refused = node(['main.js'], { URL: 'hunter2', NAME: 'ann' });
  expect(refused).toContain('Option "acme.http.url", which is read from %env(URL)%, is refused by its schema');
  expect(refused).not.toContain('hunter2');
  expect(node(['main.js'], { URL: 'a:b', NAME: 'annabel' })).toContain('must be short');
});

test('a package whose entry also exports the extension is a warning', () => {
  const { kiln } = installed({
    'index.js': "export * from './parts.js';\nexport * from './extension.js';",
    'index.d.ts': "export * from './parts.js';",
    'parts.d.ts': BUNDLE['index.d.ts'],
    'parts.js': BUNDLE['index.js'],
    'extension.js': BUNDLE['extension.js'].replace("from './index.js'", "from './parts.js'"),
  });
  const { warnings } = JSON.parse(kiln('lint', '--json'));
  expect(warnings).toMatchObject([{ code: 'BUILDER_IN_DUMP', message: expect.stringContaining('extension "acme"') }]);
});
