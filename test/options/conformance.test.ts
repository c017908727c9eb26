import { context, processOptions, recordedCases, treeOf } from './support.js';

/** The corpus does not tell an empty list from an empty map. */
function described(value) {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value) || Object.keys(value).length === 0) return Object.values(value).map(described);
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, described(item)]));
}

function outcomeOf(tree, configs) {
  try {
    return { value: described(processOptions(treeOf(tree), configs, context())) };
  } catch (error: any) {
    if (error.faults?.length !== 1) throw error;
    expect(error.message).toContain(`"${error.faults[0].path}"`);
    return { error: { path: error.faults[0].path } };
  }
}

test('the corpus is whole', () => expect(recordedCases).toHaveLength(70));

test.each(recordedCases)('$name', ({ tree, configs, expected }) => {
  expect(outcomeOf(tree, configs)).toEqual(expected);
});
