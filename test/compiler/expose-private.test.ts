import { cliProject } from '../support/cli.js';
import { builderFor, containerOf, MODES } from '../support/project.js';

const FILES = {
  'app.mjs': 'export class Part { constructor(given) { this.given = given; } async start() {} }',
  'services.yaml': `services:
    plain: { class: ./app.mjs#Part }
    alias: '@plain'
    holder: { class: ./app.mjs#Part, arguments: [!service { class: ./app.mjs#Part }] }
    request: { class: ./app.mjs#Part, lifetime: scoped }
    captive: { class: ./app.mjs#Part, arguments: ['@request'] }
    broken: { class: ./app.mjs#Part, arguments: ['@missing'] }
    behind: { class: ./app.mjs#Part, arguments: ['@broken'] }
    misspelt: { class: ./app.mjs#Part, init: strat }
    conflict: { class: ./app.mjs#Part, init: start, lazy: true }
    template: { class: ./app.mjs#Part, abstract: true }`,
};

test.each(MODES)('every service that can be wired is public, %s', async (mode) => {
  const container = await containerOf(await builderFor(FILES, { exposePrivate: true }), mode);
  const ids = [...FILES['services.yaml'].matchAll(/^ {4}(\w+):/gm)].map(([, id]) => id);
  expect([...ids, 'holder.inline1'].filter((id) => container.has(id))).toEqual(['plain', 'alias', 'holder', 'request']);
  expect(container.get('alias')).toBe(container.get('plain'));
});

test('a public service that cannot be wired still fails the build', async () => {
  const services = FILES['services.yaml'].replace('behind: {', 'behind: { public: true,');
  const builder = await builderFor({ ...FILES, 'services.yaml': services }, { exposePrivate: true });
  await expect(builder.compile()).rejects.toThrow('needs "missing"');
});

test('--expose-private holds for the builder of a config file', async () => {
  const config = `import { ContainerBuilder } from 'kiln-di';
    export default async () => { const builder = new ContainerBuilder(); await builder.load('services.yaml'); return builder; };`;
  const app = cliProject({ ...FILES, 'kiln.config.mjs': config });
  expect((await app.kiln('dump', '--out', 'all.mjs', '--expose-private')).stdout).toContain('with 4 services');
});
