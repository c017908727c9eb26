import fs from 'node:fs';
import path from 'node:path';
import { bundleBuilder } from '../../../test/support/bundle-project.js';
import { errorOf, factoryOf, MODES, type Mode } from '../../../test/support/project.js';

const APP = `
import type { Logger } from 'pino';
export class Orders { constructor(readonly log: Logger) {} }
export class Mailer {
  constructor(readonly log: Logger) {}
  [Symbol.dispose]() { this.log.info('closed'); }
}`;

async function application(mode: Mode, options: string, services = '', files = {}) {
  const config = `extensions: [kiln-di-pino]\npino: { file: logs/app.log, ${options} }\nservices:${services}`;
  const builder = await bundleBuilder(config, { 'src/app.ts': APP, ...files });
  const lines = () =>
    fs
      .readFileSync(path.join(builder.projectDir, 'logs/app.log'), 'utf8')
      .split('\n')
      .flatMap((line) => (line ? JSON.parse(line) : []));
  return {
    create: await factoryOf(builder, mode),
    lines,
    said: () => lines().map(({ name, msg }) => `${name}: ${msg}`),
  };
}

const NAMED = `
  orders: { alias: Orders }
  mailer: { alias: Mailer }`;

describe.each(MODES)('%s', (mode) => {
  test("a logger has its consumer's name, and the level of its channel", async () => {
    const options = "level: '%env(LEVEL)%', channels: { Orders: '%env(ORDERS)%' }";
    const { create, said } = await application(mode, options, NAMED);
    const container = await create({ env: { LEVEL: 'warn', ORDERS: 'debug' } });
    for (const id of ['orders', 'mailer']) for (const level of ['debug', 'warn']) container.get(id).log[level](level);
    expect(said()).toEqual(['Orders: debug', 'Orders: warn', 'Mailer: warn']);

    const { message } = await errorOf(async () => (await create({ env: { LEVEL: 'loud', ORDERS: 'info' } })).start());
    expect(message).toContain('pino.level');
    expect(message).not.toContain('loud');
  });

  test("a singleton's lines have the bindings of each scope, and none outside", async () => {
    const services = `${NAMED}\n  visit: { synthetic: true, lifetime: scoped }`;
    const { create, lines } = await application(mode, "bindings: '@visit', options: { redact: [card] }", services);
    const container = await create();
    const { log } = container.get('orders');
    const serve = (user: string) =>
      container.runInScope({ provide: { visit: { user, name: 'no', level: 'no' } } }, async () => {
        await new Promise(setImmediate);
        log.info({ card: 1234 }, user);
      });
    await Promise.all([serve('ada'), serve('bob')]);
    log.info('outside');
    expect(lines()).toMatchObject(new Array(3).fill({ name: 'Orders', level: 30 }));
    expect(lines().map(({ msg, user, card }) => [msg, user, card])).toEqual([
      ['ada', 'ada', '[Redacted]'],
      ['bob', 'bob', '[Redacted]'],
      ['outside', undefined, undefined],
    ]);
  });

  test('a buffer is flushed on stop, with what the disposers log', async () => {
    const { create, said } = await application(mode, 'buffer: 4096', NAMED);
    const container = await create();
    container.get('mailer').log.info('sent');
    expect(said()).toEqual([]);
    await container.dispose();
    expect(said()).toEqual(['Mailer: sent', 'Mailer: closed']);
  });

  test("the application's own logger replaces it", async () => {
    const own = "import { pino, type Logger } from 'pino';\nexport const own = (): Logger => pino({ level: 'fatal' });";
    const { create } = await application(mode, '', `${NAMED}\n  ./own.ts#own: ~`, { 'own.ts': own });
    expect((await create()).get('orders').log.level).toBe('fatal');
  });
});

test('a channel that names no service is a warning at its line', async () => {
  const builder = await bundleBuilder(
    'extensions: [kiln-di-pino]\npino: { channels: { Orders: debug, Odrers: debug } }',
    { 'src/app.ts': APP },
  );
  await builder.compile();
  expect(builder.getWarnings()).toMatchObject([
    { code: 'UNKNOWN_CHANNEL', message: expect.stringContaining('Odrers'), location: { line: 2 } },
  ]);
});

test.each([
  ['level: loud', 'INVALID_OPTION'],
  ['options: { level: debug }', 'INVALID_OPTION'],
  ["bindings: '@absent'", 'SERVICE_NOT_FOUND'],
])('%s fails the build at its line', async (options, code) => {
  const { faults } = await errorOf(() => application('in memory', options, NAMED));
  expect(faults).toMatchObject([{ code, location: { line: 2 } }]);
});
