import { runWorker, workerArguments } from './run-worker.js';
import { SCENARIOS } from './scenarios.js';
import { median } from './workers/timing.js';

/**
 * Runs each entry of a scenario in a process of its own, once a round, in a new order every round. An entry ends as
 * its medians and samples, as `{ unsupported }`, or as `{ failure }`, after which it is not run again.
 */
export function measureScenario(name, context) {
  const scenario = SCENARIOS[name];
  const jobs = new Map(scenario.entries(context).map((entry) => [entry, scenario.job(entry, context)]));
  const outcomes = new Map([...jobs].map(([entry, job]) => [entry, job.measure ? { samples: [] } : job]));
  const rounds = Math.min(context.rounds, scenario.mostRounds ?? Infinity);

  for (let round = 1; round <= rounds; round++) {
    context.log(`${name}: round ${round} of ${rounds}`);
    for (const entry of shuffled([...jobs.keys()])) {
      const { samples } = outcomes.get(entry);
      if (!samples) continue;
      const job = jobs.get(entry);
      if (context.keep && round === 1) context.log(`  node ${workerArguments(job).map(quote).join(' ')}`);
      const sample = runWorker(job, context.timeout ?? scenario.timeout);
      if (sample.failure) outcomes.set(entry, sample);
      else samples.push(sample);
    }
  }
  for (const [entry, { failure, detail }] of outcomes) {
    if (failure) context.log(`${name}: ${entry}: ${failure}${detail ? `\n${detail}` : ''}`);
  }
  return Object.fromEntries([...outcomes].map(([entry, outcome]) => [entry, summarise(outcome)]));
}

function summarise({ samples, failure, unsupported }) {
  if (!samples) return { failure, unsupported };
  const middle = ([key, value]) => [key, typeof value === 'number' ? median(samples.map((one) => one[key])) : value];
  return { ...Object.fromEntries(Object.entries(samples[0]).map(middle)), samples };
}

function shuffled(items) {
  const ranked = items.map((item) => ({ item, rank: Math.random() }));
  return ranked.sort((a, b) => a.rank - b.rank).map(({ item }) => item);
}

const quote = (word) => (/^[\w./-]+$/.test(word) ? word : `'${word}'`);
