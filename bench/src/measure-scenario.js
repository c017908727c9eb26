import { SCENARIOS } from './scenarios/index.js';
import { median, shuffled } from './workers/timing.js';

const MOST_ROUNDS = 15;
/** No noise could make an entry that is this many times slower than the best a close one. */
const FAR_BEHIND = 10;

/**
 * Runs each entry of a scenario in a process of its own, once a round, in a new order every round. An entry drops out
 * when it has had the scenario's `leastRounds`, and has spent its `seconds` or is far behind.
 * It ends as its medians and samples, as `{ unsupported }`, or as `{ failure }`, after which it is not run again.
 */
export function measureScenario(name, context) {
  const startedAt = performance.now();
  const { entries, prepare, seconds = 0, leastRounds = 3 } = SCENARIOS[name];
  const runs = entries(context).map((entry) => ({ entry, samples: [], spent: 0, ...prepare(entry, context) }));
  const wantsMore = (run) => {
    if (!run.sample || run.failure) return false;
    const rounds = run.samples.length;
    if (context.rounds) return rounds < context.rounds;
    return rounds < leastRounds || (rounds < MOST_ROUNDS && run.spent < seconds && !isFarBehind(run, runs));
  };

  if (context.keep) for (const { command } of runs) if (command) context.log(`  ${command}`);
  while (runs.some(wantsMore)) for (const run of shuffled(runs.filter(wantsMore))) takeSample(run);

  for (const { entry, failure, detail } of runs) {
    if (failure) context.log(`${name}: ${entry}: ${failure}${detail ? `\n${detail}` : ''}`);
  }
  context.log(`${name}: measured in ${Math.round((performance.now() - startedAt) / 1000)} s`);
  return Object.fromEntries(runs.map((run) => [run.entry, summarise(run)]));
}

function isFarBehind(run, runs) {
  const bestOf = ({ samples }) => Math.min(...samples.map(({ time }) => time));
  return bestOf(run) > FAR_BEHIND * Math.min(...runs.map(bestOf));
}

function takeSample(run) {
  const startedAt = performance.now();
  const sample = run.sample();
  run.spent += (performance.now() - startedAt) / 1000;
  if (sample.failure) Object.assign(run, sample);
  else run.samples.push(sample);
}

function summarise({ samples, failure, unsupported }) {
  if (failure || unsupported) return { failure, unsupported };
  const middle = (key) => [key, median(samples.map((one) => one[key]))];
  return { ...Object.fromEntries(Object.keys(samples[0]).map(middle)), samples };
}
