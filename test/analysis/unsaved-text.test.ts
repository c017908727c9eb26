import { project } from '../support/project.js';
import { ContainerBuilder } from 'kiln-di';
import fs from 'node:fs';
import path from 'node:path';

const SAVED = {
  'services.yaml': 'services: { all: { resource: src, autowire: true, public: true } }',
  'src/app.ts': 'export class App {}',
};

async function dumpWith(unsaved: Record<string, string>, projectDir = project(SAVED)) {
  const texts = new Map(Object.entries(unsaved).map(([file, text]) => [path.join(projectDir, file), text]));
  const builder = new ContainerBuilder({ projectDir, importServices: false, unsaved: texts } as never);
  await builder.load('services.yaml');
  await builder.dump('container.gen.ts');
  return fs.readFileSync(path.join(projectDir, 'container.gen.ts'), 'utf8');
}

test('unsaved source is read in place of the file, until it is taken away', async () => {
  const dir = project(SAVED);
  const edited = 'export class Clock {} export class App { constructor(clock: Clock) {} }';
  expect(await dumpWith({ 'src/app.ts': edited }, dir)).toContain('new App(getClock(c))');
  expect(await dumpWith({}, dir)).toContain('new App()');
});

test('unsaved config is read in place of the file', async () => {
  expect(
    await dumpWith({ 'services.yaml': 'services: { renamed: { class: ./src/app.ts#App, public: true } }' }),
  ).toContain("id: 'renamed'");
});

test('a fault in unsaved text has its line there', async () => {
  const edited = '\n\nexport class App { constructor(port: number) {} }';
  await expect(dumpWith({ 'src/app.ts': edited })).rejects.toThrow(
    /^src.app\.ts:3:32: Cannot autowire[^]*3 \| export class App/,
  );
});
