import { spawnSync } from 'node:child_process';
import { withProbes } from '../support/probes.js';
import { builderFor, project } from '../support/project.js';

const lines = (count: number, line: (i: number) => string) =>
  Array.from({ length: count }, (_, i) => line(i)).join('\n');
const parameters = (first: string, count: number, next: (previous: string) => string) => ({
  'services.yaml': `parameters:\n  p0: ${first}\n${lines(count, (i) => `  p${i + 1}: ${next(`%p${i}%`)}`)}`,
});
const imports = (count: number, times: number) => ({
  'services.yaml': 'imports: [f0.yaml]',
  ...Object.fromEntries(
    Array.from({ length: count }, (_, i) => [
      `f${i}.yaml`,
      i + 1 < count ? `imports: [${`f${i + 1}.yaml,`.repeat(times)}]` : '',
    ]),
  ),
});
const expression = (source: string) => ({
  'services.yaml': withProbes(`services: {a: {class: #Probe, public: true, arguments: ['@=${source}']}}`),
});

test.each([
  ['text that doubles', parameters('ha', 60, (p) => `'${p}${p}'`)],
  ['lists that double', parameters('[ha]', 60, (p) => `['${p}', '${p}']`)],
  ['lists that nest', parameters('[ha]', 5_000, (p) => `['${p}']`)],
  ['text that creeps', parameters('ha', 20_000, (p) => `'ha${p}'`)],
  ['deep imports', imports(150, 1)],
  ['imports that double', imports(40, 2)],
  [
    'stacks that double',
    {
      'services.yaml': withProbes(
        `services:\n  s0: {stack: [{class: #Probe}]}\n${lines(60, (i) => `  s${i + 1}: {stack: [{parent: s${i}}, {parent: s${i}}]}`)}`,
      ),
    },
  ],
  [
    'more arguments than a call can take',
    {
      'services.yaml': withProbes(`services: {a: {class: #Probe, public: true, arguments: [${'1, '.repeat(70_000)}]}}`),
    },
  ],
  ['a long expression', expression('1+'.repeat(20_000) + '1')],
  ['a deep expression', expression('('.repeat(4_000) + '1' + ')'.repeat(4_000))],
  ['a long chain of operators', expression('1+'.repeat(4_000) + '1')],
  ['a long chain of processors', { 'services.yaml': `parameters: {p: '%env(${'trim:'.repeat(50_000)}X)%'}` }],
])('%s: refused at a line, under a 512 MB heap', (_, files) => {
  const script = `
    const builder = new (require('kiln-di').ContainerBuilder)();
    builder.load('services.yaml').then(() => builder.compile()).catch((error) => console.log(error.code, error.message.slice(0, 200)));`;
  const { stdout, stderr } = spawnSync(process.execPath, ['--max-old-space-size=512', '-e', script], {
    cwd: project(files),
    encoding: 'utf8',
  });
  expect(stderr).toBe('');
  expect(stdout).toMatch(/^LIMIT_EXCEEDED \w+\.yaml:\d+:\d+: /);
});

test('long chains of parameters, aliases, parents and decorators are ordinary', async () => {
  const count = 8_000;
  const builder = await builderFor({
    'services.yaml': withProbes(`
parameters:\n${lines(count, (i) => `  p${i}: '%p${i + 1}%'`)}\n  p${count}: end
services:
  app: {alias: a0, public: true}
${lines(count, (i) => `  a${i}: '@a${i + 1}'\n  c${i}: {parent: c${i + 1}}\n  d${i}: {class: #Probe, decorates: c0, arguments: ['@.inner']}`)}
  a${count}: '@c0'
  c${count}: {class: #Handler, arguments: ['%p0%']}`),
  });
  let [service, depth]: any[] = [(await builder.compile()).get('app'), 0];
  for (; service.getArg; depth++) service = service.getArg(0);
  expect([service, depth]).toEqual(['end', count + 1]);
});

test('text that is full of escapes fits in a 512 MB heap', () => {
  const parameters = Object.fromEntries(Array.from({ length: 15 }, (_, i) => [`p${i}`, '%%a'.repeat(600_000)]));
  const script = `
    const builder = new (require('kiln-di').ContainerBuilder)();
    builder.load('services.json').then(() => builder.compile()).then((container) => console.log(container.getParameter('p0').length));`;
  const cwd = project({ 'services.json': JSON.stringify({ parameters }) });
  expect(
    spawnSync(process.execPath, ['--max-old-space-size=512', '-e', script], { cwd, encoding: 'utf8' }).stdout,
  ).toBe('1200000\n');
});

test('a value that contains itself is refused', async () => {
  const loop: unknown[] = [];
  loop.push(loop);
  const builder = await builderFor({});
  expect(() => builder.setParameter('loop', loop)).toThrow('cannot contain itself');
});
