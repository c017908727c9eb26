import { COMMAND_LINE, installsForReal, PAGES, readPage } from './page.js';
import { runPage } from './run-page.js';

// Apart from the other pages, so that a second worker can wait for npm.

const walkthroughs = PAGES.filter((page) => page !== COMMAND_LINE && installsForReal(readPage(page)));

test.each(walkthroughs)('%s can be followed from an empty folder', (page) => runPage(readPage(page)), 300_000);

test('the first steps and the bundle are among them', () => {
  expect(walkthroughs).toEqual(expect.arrayContaining(['docs/getting-started.md', 'docs/bundles.md']));
});
