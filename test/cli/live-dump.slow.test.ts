import fs from 'node:fs';
import { liveProject, OUT } from './live.js';
import { tryRandomEdits } from './random-edits.js';

const SERVICES = `services:
  _defaults: { autowire: true, public: true }
  app: { resource: ./src/ }
`;
const FILES = { 'services.yaml': SERVICES, 'src/app.ts': 'export class App {}' };

/** Notes the id of the process in each build. */
const CONFIG = `import fs from 'node:fs';
import { ContainerBuilder } from 'kiln-di';
import { word } from './word.mjs';
export default async () => {
  fs.appendFileSync('builds.log', process.pid + '\\n');
  const builder = new ContainerBuilder({ importServices: false }).setParameter('word', word);
  await builder.load('services.yaml');
  return builder;
};`;

async function using(project: ReturnType<typeof liveProject>, work: (given: typeof project) => Promise<void>) {
  await work(project).finally(() => project.live.close());
}

test.concurrent('after each random edit, the dump is that of a fresh build', () => tryRandomEdits(17, 1));

test.concurrent('keeps its process until a file that it ran changes, and writes only new wiring', () =>
  using(
    liveProject({ ...FILES, 'kiln.config.mjs': CONFIG, 'word.mjs': "export const word = 'one';" }),
    async ({ write, read, at, dumped, failed, waitFor }) => {
      const processes = () => new Set(read('builds.log').trim().split('\n')).size;
      await dumped(/new App\(\)/);
      write({ 'src/app.ts': 'export class Clock {}\nexport class App { constructor(clock: Clock) {} }' });
      await dumped(/new App\(\w*clock/i);

      const { ino, mtimeMs } = fs.statSync(at(OUT));
      write({ 'src/app.ts': `${read('src/app.ts')}\nconsole.log('No wiring');` });
      await waitFor(({ isRewritten }) => !isRewritten);
      expect(fs.statSync(at(OUT))).toMatchObject({ ino, mtimeMs });

      write({ 'src/app.ts': 'export class App { constructor(name: string) {} }' });
      await failed(/"name"/);
      write({ 'services.yaml': SERVICES.replace('true }', 'true, bind: { $name: Ada } }') });
      await dumped(/Ada/);
      expect(processes()).toBe(1);

      write({ 'word.mjs': "export const word = 'two';" });
      await dumped(/'two'/);
      expect(processes()).toBe(2);
    },
  ),
);

test.concurrent.each(['events', 'polling'])('by %s, follows folders and links that come, go and are swapped', (mode) =>
  using(
    liveProject({ ...FILES, 'services.yaml': `imports: [later/on/more.yaml]\n${SERVICES}` }, 'services.yaml', mode),
    async ({ write, at, dumped, failed }) => {
      await failed(/more\.yaml/);
      write({ 'later/on/more.yaml': 'parameters: { word: one }' });
      await dumped(/'one'/);

      write({ 'next/on/more.yaml': 'parameters: { word: two }' });
      fs.renameSync(at('later'), at('earlier'));
      fs.renameSync(at('next'), at('later'));
      await dumped(/'two'/);
      write({ 'later/on/more.yaml': 'parameters: { word: three }' });
      await dumped(/'three'/);

      fs.rmSync(at('later/on/more.yaml'));
      fs.symlinkSync(at('earlier/on/more.yaml'), at('later/on/more.yaml'));
      await dumped(/'one'/);
      write({ 'earlier/on/more.yaml': 'parameters: { word: four }' });
      await dumped(/'four'/);

      fs.mkdirSync(at('src/empty/still'), { recursive: true });
      write({ 'earlier/on/more.yaml': 'parameters: { word: five }' });
      await dumped(/'five'/);
      write({ 'src/empty/still/clock.ts': 'export class Clock {}' });
      await dumped(/new Clock/);
      fs.rmSync(at('src'), { recursive: true });
      write({ 'src/empty/still/mailer.ts': 'export class Mailer {}' });
      await dumped(/^(?![^]*Clock)[^]*new Mailer/);
      write({ 'src/empty/still/mailer.ts': 'export class Post {}' });
      await dumped(/new Post/);
    },
  ),
);

test.concurrent('sees a file change back from a text that only a build had read', () =>
  using(
    liveProject(
      { ...FILES, 'services.yaml': `imports: [more.yaml]\n${SERVICES}`, 'more.yaml': 'parameters: { word: one }' },
      'services.yaml',
      'manual',
    ),
    async ({ write, read, at, live }) => {
      await live.current();
      write({ 'more.yaml': 'parameters: { word: two }', 'src/app.ts': 'export class Shop {}' });
      await new Promise((resolve) => setTimeout(resolve, 50));
      await live.current([at('src/app.ts')]);
      expect(read(OUT)).toContain("'two'");

      write({ 'more.yaml': 'parameters: { word: one }' });
      await live.current();
      expect(read(OUT)).toContain("'one'");
    },
  ),
);

test.concurrent.each([
  [
    'exports a builder',
    "const builder = new ContainerBuilder(); await builder.load('services.yaml'); export default builder;",
  ],
  [
    'loads into one builder each time',
    "const builder = new ContainerBuilder(); export default () => builder.load('services.yaml').then(() => builder);",
  ],
])('follows a config file that %s', (_, body) =>
  using(
    liveProject({
      'kiln.config.mjs': `import { ContainerBuilder } from 'kiln-di'; ${body}`,
      'services.yaml': 'parameters: { word: one }',
    }),
    async ({ write, dumped, results }) => {
      await dumped(/'one'/);
      write({ 'services.yaml': 'parameters: { word: two }' });
      await dumped(/'two'/);
      expect(results.flatMap(({ faults }) => faults)).toEqual([]);
    },
  ),
);

test.concurrent('outlives a config that ends its process, never settles, or imports what is not there yet', () =>
  using(liveProject({ ...FILES, 'kiln.config.mjs': 'process.exit(0);' }), async ({ write, dumped, failed }) => {
    await failed(/process\.exit/);
    write({ 'kiln.config.mjs': 'export default () => new Promise(() => {});' });
    await failed(/never settles/);
    write({ 'kiln.config.mjs': CONFIG });
    await failed(/word\.mjs/);
    write({ 'word.mjs': "export { default as word } from './word.cjs';", 'word.json': '"one"' });
    write({ 'word.cjs': "module.exports = require('./word.json');" });
    await dumped(/'one'/);
    write({ 'word.json': '"two"' });
    await dumped(/'two'/);
  }),
);

test.concurrent('current() answers for the disk as it is, with no event to tell it', () =>
  using(liveProject(FILES, 'services.yaml', 'manual'), async ({ live, write, read }) => {
    await live.current();
    write({ 'src/clock.ts': 'export class Clock {}' });
    await live.current();
    expect(read(OUT)).toContain('new Clock');
  }),
);
