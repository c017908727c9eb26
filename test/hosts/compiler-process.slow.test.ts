import fs from 'node:fs';
import { until } from '../support/cli.js';
import { run, succeeded } from '../support/packed.js';
import { bun, JEST, TSX, tsJest, VITEST } from './tools.js';
import { isRunning, watchedProject, type WatchedProject } from './watched-compiler.js';

interface Host {
  /** Whether it runs tests, rather than a script. */
  isRunner?: boolean;
  files?: Record<string, string | object>;
  command(): [string, ...string[]];
}

const jestHost = (isEsm: boolean): Host => ({
  isRunner: true,
  files: {
    'package.json': { type: isEsm ? 'module' : 'commonjs' },
    'jest.config.json': {
      transform: { '\\.ts$': tsJest(isEsm) },
      extensionsToTreatAsEsm: isEsm ? ['.ts'] : [],
      cacheDirectory: '<rootDir>/node_modules/.cache',
    },
  },
  command: () => [process.execPath, ...(isEsm ? ['--experimental-vm-modules'] : []), JEST, '--runInBand'],
});

const HOSTS = {
  Node: { command: () => [process.execPath, 'main.js'] },
  tsx: { command: () => [process.execPath, TSX, 'main.ts'] },
  Bun: { command: () => [bun(), '--no-install', 'main.ts'] },
  'Jest with CommonJS': jestHost(false),
  'Jest with ES modules': jestHost(true),
  Vitest: {
    isRunner: true,
    files: {
      'vitest.config.js': `export default { test: { globals: true, server: { deps: { inline: ['kiln-di'] } } } };`,
    },
    command: () => [process.execPath, VITEST, 'run'],
  },
} satisfies Record<string, Host>;
type HostName = keyof typeof HOSTS;

/** Runs the body of an async function under a host, in which all of builds.ts is in scope. */
function start(name: HostName, project: WatchedProject, body: string) {
  const { isRunner, files = {}, command }: Host = HOSTS[name];
  const ending = name === 'Node' ? 'js' : 'ts';
  const report = `writeFileSync('report.json', JSON.stringify(await (async () => { ${body} })()));`;
  project.write('builds.js', project.read('builds.ts'));
  for (const [file, content] of Object.entries(files)) project.write(file, content);
  project.write(
    isRunner ? 'main.test.ts' : `main.${ending}`,
    `import { cpSync, writeFileSync } from 'node:fs';
    import { faultsOf, greeting, killCompiler, loaded, started } from './builds.${ending}';
    ${isRunner ? `test('builds', async () => { ${report} }, 100000);` : report}`,
  );
  const [executable, ...args] = command();
  return run(executable, args, project.dir);
}

const allHaveEnded = (project: WatchedProject) => until(() => !project.started().some(isRunning));

/** What the body returns, once the host has ended by itself and left no compiler behind. */
async function resultOf(name: HostName, project: WatchedProject, body: string) {
  succeeded(start(name, project, body));
  await allHaveEnded(project);
  return JSON.parse(project.read('report.json'));
}

const failure = (what: string) => [
  {
    code: 'COMPILER_FAILED',
    message: expect.stringMatching(new RegExp(`^TypeScript's compiler.* ${what}: \\S`)),
    hint: expect.stringContaining('reinstall'),
  },
];

test.each(Object.keys(HOSTS) as HostName[])(
  'under %s, builders autowire with one process, which is replaced if it is killed between builds',
  async (name) => {
    const body = `
      const greetings = [await greeting(loaded()), ...(await Promise.all([greeting(loaded()), greeting(loaded())]))];
      const processes = started().length;
      killCompiler();
      return { greetings, processes, afterKill: await greeting(loaded()), processesAfterKill: started().length };`;
    expect(await resultOf(name, watchedProject(), body)).toEqual({
      greetings: ['HELLO', 'HELLO', 'HELLO'],
      processes: 1,
      afterKill: 'HELLO',
      processesAfterKill: 2,
    });
  },
);

test("Jest's test files share one process, though each has its own copy of Kiln", async () => {
  const project = watchedProject({
    'other.test.ts': `import { greeting, loaded } from './builds.ts';
      test('builds too', async () => expect(await greeting(loaded())).toBe('HELLO'), 100000);`,
  });
  expect(start('Jest with CommonJS', project, 'return greeting(loaded());')).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('2 passed'),
  });
  expect(project.started()).toHaveLength(1);
});

describe('a build that needs no type', () => {
  const PLAIN = {
    'plain.js': `export class Greeter { constructor(text) { this.greet = () => text; } }`,
    'plain.yaml': `services: { greeter: { class: './plain.js#Greeter', public: true, arguments: [hi] } }`,
  };

  test.each(['Node', 'Bun'] as const)('does not start it under %s', async (name) => {
    const body = `
      const builder = await loaded('plain.yaml');
      const text = await greeting(builder);
      await builder.dump('container.gen.js');
      const before = started().length;
      await greeting(loaded());
      return { text, before, onceNeeded: started().length };`;
    const project = watchedProject(PLAIN);
    // A dump asks a tsconfig where files are written to, and it is the compiler that reads a tsconfig.
    fs.rmSync(project.at('tsconfig.json'));
    expect(await resultOf(name, project, body)).toEqual({ text: 'hi', before: 0, onceNeeded: 1 });
  });

  test('works with no compiler installed', async () => {
    const project = watchedProject(PLAIN);
    fs.rmSync(project.executable);
    expect(await resultOf('Node', project, `return greeting(loaded('plain.yaml'));`)).toBe('hi');
  });
});

// Node talks to the compiler through TypeScript's own pipes, and Bun through named pipes.
describe.each(['Node', 'Bun'] as const)('under %s', (name) => {
  test.each([
    ['exits', 'process.exit(3);', 3],
    ['throws', 'throw new Error("stop");', 1],
    ['is killed', 'process.kill(process.pid, "SIGKILL");', null],
  ])('no process is left when the host %s', async (_, ending, status) => {
    const project = watchedProject();
    expect(start(name, project, `await greeting(loaded()); ${ending}`).status).toBe(status);
    expect(project.started()).toHaveLength(1);
    await allHaveEnded(project);
  });

  test.each<[string, (project: WatchedProject) => void]>([
    ['is missing', ({ executable }) => fs.rmSync(executable)],
    ['may not be executed', ({ executable }) => fs.chmodSync(executable, 0o644)],
    ['needs a loader that is missing', ({ executable }) => replace(executable, '#!/no/such/loader\n')],
    ['exits at once', ({ executable }) => replace(executable, '#!/bin/sh\nexit 1\n')],
  ])('a compiler that %s fails each build with one plain fault', async (_, damage) => {
    const project = watchedProject();
    damage(project);
    const body = `return [await greeting(loaded()).catch(faultsOf), await greeting(loaded()).catch(faultsOf)];`;
    expect(await resultOf(name, project, body)).toEqual(Array(2).fill(failure('could not be started')));
  });

  test('killed between load() and compile(), it is replaced or the build says so, and the next build works', async () => {
    const body = `
      await greeting(loaded());
      const results = [];
      for (const wait of [() => {}, () => new Promise((resolve) => setTimeout(resolve, 50))]) {
        const builder = await loaded('scan.yaml', { importServices: false });
        killCompiler();
        await wait();
        results.push(await greeting(builder).catch(faultsOf));
      }
      return { results, next: await greeting(loaded()) };`;
    const { results, next } = await resultOf(name, watchedProject(), body);
    for (const result of results) expect(['HELLO', failure('stopped answering')]).toContainEqual(result);
    expect(next).toBe('HELLO');
  });

  test('killed in the middle of compile(), it is replaced or the build says so, and the next build works', async () => {
    const body = `
      const builder = await loaded('scan.yaml', { importServices: false });
      builder.addCompilerPass({ process: killCompiler });
      return [await greeting(builder).catch(faultsOf), await greeting(loaded()), started().length];`;
    const [killed, ...after] = await resultOf(name, watchedProject(), body);
    expect(['HELLO', failure('stopped answering')]).toContainEqual(killed);
    expect(after).toEqual(['HELLO', 2]);
  });

  test.each([true, false])(
    'at whichever request it ends, the fault is the same (importServices: %s)',
    async (importServices) => {
      // The compiler ends with its input, of which `dd` lets only so many bytes through.
      const project = watchedProject(
        {},
        'dd bs=1 count="$(cat "$project/bytes")" 2>/dev/null | "$real" "$@" 2>/dev/null',
      );
      const body = `
        const results = [];
        for (let bytes = 0; bytes < 100_000; bytes = Math.ceil(bytes * 1.2) + 150) {
          writeFileSync('bytes', String(bytes));
          // Node never tries an ES module again once it has failed to load, so each attempt has files of its own.
          for (const name of ['src', 'services.yaml']) cpSync(name, bytes + '/' + name, { recursive: true });
          const build = async () => {
            const builder = await loaded(bytes + '/services.yaml', { importServices: ${importServices} });
            await builder.dump('container.gen.ts');
            return greeting(builder);
          };
          results.push(await build().catch(faultsOf));
          if (!Array.isArray(results.at(-1))) break;
        }
        return results;`;
      const results: unknown[] = await resultOf(name, project, body);
      expect(results).toEqual([
        ...results.slice(1).map(() => failure('(could not be started|stopped answering)')),
        'HELLO',
      ]);
      expect(results.length).toBeGreaterThan(5);
    },
  );
});

test('the kiln command prints the fault without a stack, and leaves the last good dump', async () => {
  const project = watchedProject();
  const dump = () => project.node(project.bin, 'dump', 'services.yaml', '--out', 'container.gen.ts', '--force');
  succeeded(dump());
  const good = project.read('container.gen.ts');
  expect(project.started()).toHaveLength(1);
  await allHaveEnded(project);

  replace(project.executable, '#!/bin/sh\nexit 1\n');
  const { status, stderr } = dump();
  expect(status).toBe(1);
  expect(stderr.match(/TypeScript's compiler.* could not be started/g)).toHaveLength(1);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(project.read('container.gen.ts')).toBe(good);
});

/** Writing to it would also change the package that it is linked to. */
function replace(file: string, text: string): void {
  fs.rmSync(file);
  fs.writeFileSync(file, text, { mode: 0o755 });
}
