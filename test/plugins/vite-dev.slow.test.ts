import { appProject, FAULT, greeterTaking, OPTIONS, SERVICES } from './app.js';

const VITE_CONFIG = `import { defineConfig } from 'vite';
import kiln from 'kiln-di/vite';
export default defineConfig({ plugins: [kiln(${OPTIONS})], ssr: { external: ['kiln-di'] } });`;

/** Prints what the application gives each time that this changes, and all that Vite sends to browsers. */
const DEV_SERVER = `import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { createServer } from 'vite';
const print = (event) => console.log(JSON.stringify(event));
const spy = { name: 'spy', enforce: 'pre', configureServer({ ws }) { ws.send = (sent) => print({ sent }); } };
const vite = await createServer({ logLevel: 'silent', appType: 'custom', plugins: [spy],
  optimizeDeps: { noDiscovery: true }, server: { middlewareMode: true, ws: false } });
let isOpen = true, mustRestart = false, last;
createInterface(process.stdin).on('line', () => (mustRestart = true)).on('close', () => (isOpen = false));
for (; isOpen; await sleep(50)) {
  if (mustRestart) { mustRestart = false; await vite.restart(); print({ restarted: true }); }
  const event = await vite.ssrLoadModule('/src/main.ts').then(({ text }) => ({ text }), ({ message, loc, frame }) => ({ message, loc, frame }));
  if (JSON.stringify(event) !== last) print(event);
  last = JSON.stringify(event);
}
await vite.close();`;

test.concurrent("Vite's dev server starts with a fault, shows it, and reloads after each edit", async () => {
  const { drive, write, at } = appProject({
    'vite.config.ts': VITE_CONFIG,
    'dev.mjs': DEV_SERVER,
    'src/greeter.ts': greeterTaking('Port'),
  });
  const { next, ask, stop } = drive('dev.mjs');
  try {
    expect(await next(({ sent }) => !sent)).toMatchObject({
      message: expect.stringContaining(FAULT.message),
      loc: { file: at(FAULT.file), line: FAULT.line },
      frame: expect.stringContaining('p0: Port'),
    });
    write({ 'src/greeter.ts': greeterTaking('Clock') });
    await next(({ text }) => text === 'hello clock');
    write({ 'src/greeter.ts': greeterTaking('Mailer', 'Clock') });
    expect(await next(({ sent }) => !sent)).toEqual({ text: 'hello mailer clock' });
    write({ 'services.yaml': SERVICES.replace('hello', 'bye') });
    await next(({ text }) => text === 'bye mailer clock');

    write({ 'services.yaml': SERVICES.replace('hello', 'bye').replace('public', 'pubic') });
    const { sent } = await next(({ sent }) => sent?.type === 'error');
    expect(sent.err).toMatchObject({ plugin: 'kiln', loc: { file: at('services.yaml'), line: 5 } });
    await next(({ message }) => message?.includes('pubic'));
    write({ 'services.yaml': SERVICES.replace('hello', 'bye') });
    await next(({ sent }) => sent?.type === 'full-reload');
    await next(({ text }) => text === 'bye mailer clock');

    ask('restart');
    await next(({ restarted }) => restarted);
    write({ 'services.yaml': SERVICES });
    await next(({ text }) => text === 'hello mailer clock');
  } finally {
    expect((await stop()).status).toBe(0);
  }
});

describe('Vitest', () => {
  const FILES = {
    'vite.config.ts': VITE_CONFIG,
    'services.yaml': `${SERVICES}when@test: { parameters: { word: tested } }`,
    'src/main.test.ts': `import { expect, test } from 'vitest';
      import { text } from './main.js';
      test('greets', () => { console.log(JSON.stringify({ text })); expect(text).toMatch(/^tested/); });`,
  };
  const VITEST = ['node_modules/vitest/vitest.mjs', '--disable-console-intercept', '--no-color'];

  test.concurrent('runs with a fresh dump, and fails with the fault', async () => {
    const { node, write } = appProject(FILES);
    expect(await node(...VITEST, 'run')).toMatchObject({ status: 0, stdout: expect.stringContaining('1 passed') });
    write({ 'src/greeter.ts': greeterTaking('Port') });
    const { status, stdout, stderr } = await node(...VITEST, 'run');
    expect(status).toBe(1);
    expect(stdout + stderr).toMatch(new RegExp(`FAIL[^]*${FAULT.message}[^]*greeter.ts:${FAULT.line}`));
  });

  test.concurrent('in watch mode, runs the tests again after an edit to the config', async () => {
    const { drive, write } = appProject({
      ...FILES,
      'watch.mjs': `import { startVitest } from 'vitest/node';
        const reporters = [{ onTestRunEnd: ([file]) => console.log(JSON.stringify({ state: file.state() })) }];
        const vitest = await startVitest('test', [], { watch: true, reporters });
        process.stdin.on('end', () => vitest.close().then(() => process.exit(0))).resume();`,
    });
    const { next, stop } = drive('watch.mjs');
    try {
      await next(({ state }) => state === 'passed');
      write({ 'services.yaml': FILES['services.yaml'].replace('public', 'pubic') });
      await next(({ state }) => state === 'failed');
      write({ 'services.yaml': FILES['services.yaml'] });
      await next(({ state }) => state === 'passed');
      write({ 'services.yaml': FILES['services.yaml'].replace('tested', 'other') });
      await next(({ state }) => state === 'failed');
    } finally {
      await stop();
    }
  });
});

test.concurrent('loadContainer() gives the classes that the host has reloaded', async () => {
  const { node } = appProject({
    'entry.ts': `import { ContainerBuilder, loadContainer } from 'kiln-di';
      import { Greeter } from './src/greeter.js';
      const importModule = (file: string) => import(/* @vite-ignore */ file);
      async function build() {
        const builder = new ContainerBuilder({ importModule });
        await builder.load('services.yaml');
        return builder;
      }
      const load = (debug: boolean) => loadContainer({ cacheFile: 'var/container.mjs', importModule, build, debug });
      export const texts = [await load(true), ...(await Promise.all([load(false), load(false)]))].map((each) => each.get(Greeter).text);`,
    'dev.mjs': `import fs from 'node:fs';
      import { createServer } from 'vite';
      const vite = await createServer({ logLevel: 'silent', ssr: { external: ['kiln-di'] }, optimizeDeps: { noDiscovery: true },
        server: { middlewareMode: true, ws: false, watch: null } });
      for (const source of JSON.parse(fs.readFileSync('edits.json', 'utf8'))) {
        fs.writeFileSync('src/greeter.ts', source);
        vite.environments.ssr.moduleGraph.invalidateAll();
        console.log([...new Set((await vite.ssrLoadModule('/entry.ts')).texts)].join());
      }
      console.log(fs.readdirSync('var').filter((name) => !name.startsWith('container.')).length);
      await vite.close();`,
    // A body, a constructor, a body again, and back to the first dump.
    'edits.json': JSON.stringify([
      greeterTaking('Clock'),
      greeterTaking('Clock').replace("' '", "'-'"),
      greeterTaking('Mailer'),
      greeterTaking('Mailer').replace("' '", "'+'"),
      greeterTaking('Clock'),
    ]),
  });
  const stdout = 'hello clock\nhello-clock\nhello mailer\nhello+mailer\nhello clock\n0\n';
  expect(await node('dev.mjs')).toEqual({ status: 0, stdout, stderr: '' });
});
