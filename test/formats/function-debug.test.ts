import { ContainerBuilder, consumer, serviceFactory, tagged } from 'kiln-di';
import { ValuePrinter } from '../../src/cli/debug/value-printer.js';
import { cliProject } from '../support/cli.js';

const { kiln } = cliProject({
  'app.ts': `
    export interface Store { read(): string }
    export class Db implements Store { read() { return ''; } }
    export function close(db: Db) {}`,
  'services.yaml': `
services:
  db:
    class: ./app.ts#Db
    public: true
    lifetime: scoped
    ambient: true
    lazy: ./app.ts#Store
    dispose: ./app.ts#close
`,
});

test('debug shows a disposer, an interface for lazy, and ambient', async () => {
  const { stdout, status } = await kiln('debug', 'services.yaml', 'db');
  expect(status).toBe(0);
  expect(stdout).toMatch(/Traits +public, lazy, ambient\n/);
  expect(stdout).toMatch(/Lazy as +\.\/app\.ts#Store\n/);
  expect(stdout).toMatch(/Dispose +\.\/app\.ts#close\(instance\)\n/);
});

test('graph marks an ambient service', async () => {
  expect((await kiln('graph', 'services.yaml', '--format', 'mermaid')).stdout).toContain('ambient');
});

test.each([
  ['!consumer name', consumer('name').node],
  ['!service_factory @job (id, at)', serviceFactory('job', ['id', 'at']).node],
  ['!tagged_iterator step as an array', { ...tagged('step').node, builtAs: 'array' }],
  ['(argument 1 of the call)', { kind: 'callArgument', position: 0 }],
])('debug shows %s', (text, value) => {
  expect(new ValuePrinter(new ContainerBuilder(), undefined).text(value as never)).toBe(text);
});
