import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { BIN, cliProject, until } from '../support/cli.js';
import { tryRandomEdits } from './random-edits.js';

const MINUTES = 60_000;

test.each([1, 2, 3])(
  'after each of 40 random edits from seed %i, the dump is that of a fresh build',
  (seed) => tryRandomEdits(seed, 4),
  10 * MINUTES,
);

/** The resident megabytes of a process and of all below it, which takes in the build's and the compiler's. */
function memoryOf(root: number) {
  const table = execFileSync('ps', ['-A', '-o', 'pid=,ppid=,rss='], { encoding: 'utf8' });
  const rows = table
    .trim()
    .split('\n')
    .map((line) => line.trim().split(/\s+/).map(Number));
  const family = rows.filter(([pid]) => pid === root);
  for (const [parent] of family) family.push(...rows.filter(([, ppid]) => ppid === parent));
  return { pids: family.map(([pid]) => pid), megabytes: family.map(([, , rss]) => Math.round(rss! / 1024)) };
}

(process.platform === 'win32' ? test.skip : test)(
  'memory stays flat over 500 rebuilds',
  async () => {
    const parts = Array.from({ length: 100 }, (_, index) => [
      `src/part${index}.ts`,
      `import type { Clock } from './clock.js';\nexport class Part${index} { constructor(clock: Clock) {} }`,
    ]);
    const { dir, write, read, exists } = cliProject({
      'package.json': '{ "type": "module" }',
      'tsconfig.json': '{ "compilerOptions": { "strict": true, "module": "nodenext" }, "include": ["src"] }',
      'services.yaml': 'services: { _defaults: { autowire: true, public: true }, app: { resource: ./src/ } }',
      'src/clock.ts': 'export class Clock {}',
      ...Object.fromEntries(parts),
    });
    // Not by `start()`, which ends a command after two minutes.
    const args = [BIN, 'dump', 'services.yaml', '--watch', '--quiet', '--out', 'src/out.ts'];
    const child = spawn(process.execPath, args, { cwd: dir, stdio: ['ignore', 'ignore', 'inherit'] });
    const ended = once(child, 'close');
    const samples: ReturnType<typeof memoryOf>[] = [];
    try {
      for (let edit = 0; edit < 500; edit++) {
        const name = `Edit${edit}_`;
        write({
          'src/edit.ts': `import type { Clock } from './clock.js';\nexport class ${name} { constructor(clock: Clock) {} }`,
        });
        await until(() => exists('src/out.ts') && read('src/out.ts').includes(name));
        if (edit % 10 === 9) samples.push(memoryOf(child.pid!));
      }
    } finally {
      child.kill();
    }
    await ended;

    expect(samples.at(-1)!.pids).toEqual(samples[0]!.pids);
    // Memory rises and falls with each collection, so the low points are compared. The first builds only warm up.
    const lowest = (some: typeof samples) =>
      Math.min(...some.map(({ megabytes }) => megabytes.reduce((a, b) => a + b)));
    expect(lowest(samples.slice(40))).toBeLessThan(1.15 * lowest(samples.slice(15, 25)));
  },
  10 * MINUTES,
);
