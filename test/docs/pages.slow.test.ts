import { COMMAND_LINE, installsForReal, PAGES, readPage, stepsOf } from './page.js';
import { runPage } from './run-page.js';

describe.each(PAGES.filter((page) => page !== COMMAND_LINE))('%s', (page) => {
  test('has few fragments', () => {
    expect(stepsOf(readPage(page)).filter((step) => step.kind === 'fragment').length).toBeLessThanOrEqual(3);
  });

  if (!installsForReal(readPage(page))) test('has true examples', () => runPage(readPage(page)));
});
