import { CONTENDERS } from '../contenders/index.js';
import building from './building.js';
import intercepting from './intercepting.js';
import load from './load.js';
import resolving from './resolving.js';
import wholeStart from './whole-start.js';

/**
 * A scenario has:
 * - `entries(context)`: the names of what it compares;
 * - `prepare(entry, context)`: `{ sample(), command }` to measure the entry once, `{ unsupported }` or `{ failure }`;
 * - optionally `leastRounds`, and the `seconds` that an entry may spend on more rounds;
 * - `title(sizes)`, if its entries are contenders.
 */
export const SCENARIOS = { ...wholeStart, ...resolving, ...intercepting, ...building, ...load };

export const CONTESTS = Object.keys(SCENARIOS).filter((name) => SCENARIOS[name].title);

export const selectScenarios = (words) => select('scenario', words, Object.keys(SCENARIOS));
export const selectContenders = (words) => select('contender', words, Object.keys(CONTENDERS));

/** A word also stands for each name that starts with it and a hyphen. */
function select(kind, words, all) {
  if (words === undefined) return all;
  const chosen = words.split(',').flatMap((word) => {
    const named = all.filter((name) => `${name}-`.startsWith(`${word}-`));
    if (named.length === 0) throw new Error(`No ${kind} is named "${word}". Choose from: ${all.join(', ')}.`);
    return named;
  });
  return all.filter((name) => chosen.includes(name));
}
