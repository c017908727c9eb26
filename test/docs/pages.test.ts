import { installsForReal, PAGES, readPage, stepsOf } from './page.js';
import { runPage } from './run-page.js';

/** Its transcripts need a larger project, against which test/cli/explain.test.ts replays them. */
const COMMAND_LINE = 'docs/command-line.md';

test.each(PAGES.filter((page) => page !== COMMAND_LINE))(
  'the examples of %s are true',
  (page) => {
    const steps = stepsOf(readPage(page));
    expect(steps.filter((step) => step.kind === 'fragment').length).toBeLessThanOrEqual(3);
    runPage(steps);
  },
  300_000,
);

test.each(['docs/getting-started.md', 'docs/bundles.md'])('%s is followed from an empty folder', (page) => {
  expect(installsForReal(stepsOf(readPage(page)))).toBe(true);
});
