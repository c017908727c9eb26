import { cliProject, until } from '../support/cli.js';
import { dumped, startWatcher, type Outcome } from './dump-commands.js';
import { DUMP, SERVICES_FILE } from './random-edit-project.js';
import { applyEdit, EditSeries, type Edit } from './random-edit-series.js';

/** `KILN_SEEDS=7` repeats one series, and `KILN_SEEDS=1-50` runs fifty. */
const [FIRST_SEED = 1, LAST_SEED = FIRST_SEED] = (process.env.KILN_SEEDS ?? '1').split('-').map(Number);
const SEEDS = Array.from({ length: LAST_SEED - FIRST_SEED + 1 }, (_, at) => FIRST_SEED + at);
const TIMEOUT_MS = 600_000;

async function configOfInit(): Promise<string> {
  const app = cliProject({
    'package.json': '{ "type": "module" }',
    'tsconfig.json': '{ "include": ["src"] }',
    'src/app.ts': 'export class App {}',
  });
  expect((await app.kiln('init')).status).toBe(0);
  return app.read('kiln.config.ts');
}

/** The watcher always answers an edit of a scanned file. Of other edits, it may rightly say nothing. */
const isAlwaysReported = ({ changes }: Edit) => Object.keys(changes).some((file) => /^src\/\w+\.ts$/.test(file));

describe.each([
  { setUp: 'a services file', entry: [SERVICES_FILE] },
  { setUp: 'the config of kiln init', entry: [] },
])('with $setUp', ({ entry }) => {
  test.each(SEEDS)(
    'the watcher and the cached dump equal a fresh build after each edit of series %i',
    async (seed) => {
      const series = new EditSeries(seed, entry.length > 0 ? undefined : await configOfInit());
      const args = ['dump', ...entry, '--out', DUMP, '--quiet'];
      // Each has its own copy. In one folder, the dump that another wrote would cause a build, and hide a missed edit.
      const [watched, cached, fresh] = [cliProject(), cliProject(), cliProject()];
      const apply = (edit: Omit<Edit, 'name'>) => [watched, cached, fresh].forEach(({ dir }) => applyEdit(dir, edit));
      apply({ changes: series.tree, way: 'in place' });
      const watcher = startWatcher(watched, args);
      const history: string[] = [];
      const counts = { succeeded: 0, failed: 0, cached: 0 };

      const compare = async (leastReports: number): Promise<Outcome> => {
        const [{ outcome: expected }, { outcome }] = await Promise.all([
          dumped(fresh, [...args, '--force']),
          dumped(cached, args),
        ]);
        expect({ of: 'the cached dump', ...outcome }).toEqual({ of: 'the cached dump', ...expected });
        counts[expected.fault ? 'failed' : 'succeeded']++;
        if (!expected.fault) {
          // This shows that there is a cache, which the next edit has to void.
          const again = await dumped(cached, args);
          expect({ of: 'a second dump', ...again.outcome }).toEqual({ of: 'a second dump', ...expected });
          if (again.isCached) counts.cached++;
        }
        const agrees = () => JSON.stringify(watcher.outcome()) === JSON.stringify(expected);
        // The assertions below say more than a time-out would.
        await until(() => watcher.reports().length >= leastReports && agrees()).catch(() => undefined);
        expect({ of: 'the watcher', ...watcher.outcome() }).toEqual({ of: 'the watcher', ...expected });
        expect(watcher.reports().length).toBeGreaterThanOrEqual(leastReports);
        return expected;
      };

      try {
        let last = await compare(1);
        expect(last.fault).toBeUndefined();
        for (let edit; (edit = series.next(last.dump));) {
          history.push(`${edit.name}: ${Object.keys(edit.changes).join(', ')}, ${edit.way}`);
          const reported = watcher.reports().length;
          apply(edit);
          last = await compare(reported + Number(isAlwaysReported(edit)));
        }
      } catch (error) {
        const said = watcher.reports().slice(-3).join('');
        throw new Error(`After these edits:\n${history.join('\n')}\n\nThe watcher last said:${said}`, { cause: error });
      } finally {
        await watcher.stop();
      }
      expect(counts.failed).toBeGreaterThan(0);
      expect(counts.succeeded).toBeGreaterThan(counts.failed);
      expect(counts.cached).toBeGreaterThan(counts.succeeded / 2);
    },
    TIMEOUT_MS,
  );
});
