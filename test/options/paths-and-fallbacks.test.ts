import * as v from 'valibot';
import { z } from 'zod';
import { ContainerBuilder, Extension } from 'kiln-di';
import { extensionText } from '../support/bundle.js';
import { cliProject } from '../support/cli.js';

function builderWith(schema, block: object) {
  class Own extends Extension {
    alias = 'own';
    configuration = schema;
    load = (configs, builder) => void builder.setParameter('own', this.processConfiguration(configs));
  }
  return new ContainerBuilder().registerExtension(new Own()).loadFromExtension('own', block);
}

test("valibot's fallback() holds for a variable too", async () => {
  const builder = builderWith(v.object({ level: v.fallback(v.picklist(['info', 'warn']), 'info') }), {
    level: '%env(LEVEL)%',
  });
  expect((await builder.compile({ env: { LEVEL: 'loud' } })).getParameter('own')).toEqual({ level: 'info' });
});

test.each([
  [encodeURI, ['NORMALIZED_PLACEHOLDER']],
  [(text: string) => `file:${text}`, []],
])("a schema that changes the placeholder of the project's folder is a warning", async (change, codes) => {
  const builder = builderWith(z.object({ url: z.string().transform((text) => change(text)) }), {
    url: '%kernel.project_dir%/db',
  });
  await builder.compile();
  expect(builder.getWarnings().map(({ code }) => code)).toEqual(codes);
});

test.each([
  ['views', 1],
  ['%kernel.project_dir%/views', 0],
])('converting to another folder a path that starts with the parameter %s exits with %i', async (theme, status) => {
  const app = cliProject({
    'own.mjs': extensionText('own', '').replace("option.string().default('none')", 'option.path()'),
    'services.yaml': `extensions: [./own.mjs]\nparameters: { theme: '${theme}' }\nown: { name: '%theme%/mail' }`,
  });
  expect(await app.kiln('convert', 'services.yaml', '--out', 'config/services.xml')).toMatchObject({ status });
});
