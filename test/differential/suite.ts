import path from 'node:path';
import { startNode } from '../support/cli.js';
import { project } from '../support/project.js';

/** What the graphs of any run have to use, and the hooks that have to be called in them. */
const FEATURES = [
  ...['case', 'condition', 'conditionalDecorator', 'variable', 'optional', 'list', 'promise', 'scopedLocator'],
  ...['tenant', 'connection', 'isAuto', 'after', 'run', 'halt', 'commit', 'rollback'],
];

/** Declares a test for each seed. `run.mjs` says what is checked, and how to trace a seed that fails. */
export function testSeeds(first: number, count: number, chaosRounds: number, refusals: string[] = []): void {
  let report: {
    totals: Record<'graphs' | 'refused' | 'failures', number>;
    seen: string[];
    problems: Record<number, object>;
  };

  beforeAll(async () => {
    const args = [path.join(__dirname, 'run.mjs'), ...[first, count, chaosRounds].map(String)];
    const { status, stdout, stderr } = await startNode(project(), args).ended;
    expect(status === 0 ? 'passed' : `exit ${status}\n${stderr}`).toBe('passed');
    report = JSON.parse(stdout);
  });

  test.each(Array.from({ length: count }, (_, at) => first + at))(
    'every flavour agrees with the model: seed %i',
    (seed) => {
      expect(report.problems[seed]).toEqual({});
    },
  );

  test('most graphs build, and things fail in them', () => {
    const { graphs, refused, failures } = report.totals;
    expect(graphs).toBeGreaterThan(refused);
    expect(failures).toBeGreaterThan(graphs);
  });

  test('the graphs have conditions, starting, levels and outcomes', () => {
    expect(report.seen).toEqual(expect.arrayContaining([...FEATURES, ...refusals]));
  });
}
