import { expectCase, readCases } from './support/conformance.js';
import { MODES } from './support/project.js';

const cases = readCases();

test('the whole corpus is there', () => {
  expect(cases).toHaveLength(235);
});

describe.each(MODES)('agrees with Symfony, %s', (mode) => {
  test.each(cases)('$name', (recorded) => expectCase(recorded, mode));
});
