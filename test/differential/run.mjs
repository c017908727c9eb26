// A seeded differential test. In an empty project that has kiln-di:
//
//   node run.mjs <first seed> <number of seeds> <chaos rounds for each flavour>
//
// Each seed gives a random services file (lifetimes, async factories, init, cycles, decorators, tags, lazy services,
// closures, iterators, locators, service factories, !consumer, ambient) and random overrides. Three seeds in four mix
// in switches, `if`, starting, levels, `auto`, outcomes and typed closures and locators, and have several environments.
// The file is built in memory and as seven kinds of dump, which are its flavours. Then:
//
// - The build has to refuse it if the model finds a captive service, or a required one that could be off.
// - A build that reads and one that imports have to write the same bytes.
// - In a calm round for each environment, each flavour has to give the graph that the model expects, and the same as
//   the other flavours.
// - In chaos rounds, each has to keep the rules of lifetimes, starting, outcomes and disposal while things fail.
//
// It prints a report as JSON. KILN_TRACE=1 also prints the services file and the events of each round that goes wrong.
import { calmRound } from './calm-round.mjs';
import { chaosRound } from './chaos-round.mjs';
import { Deployment } from './deployment.mjs';
import { brief } from './errors.mjs';
import { writeClasses, yamlOf } from './files.mjs';
import { flavoursOf } from './flavours.mjs';
import { generate } from './generate.mjs';
import { featuresOf } from './mix.mjs';
import { agreesWith, reasonsToRefuse } from './refusals.mjs';

const [firstSeed, seedCount, chaosRounds] = process.argv.slice(2).map(Number);
const totals = { graphs: 0, refused: 0, rounds: 0, instances: 0, failures: 0 };
/** The features of the graphs that built, the hooks that ran, and the refusals that the model foresaw. */
const seen = new Set();
/** By seed, the first problem of each kind. */
const problems = {};

function report(graph, kind, where, text, log = []) {
  if (problems[graph.seed][kind]) return;
  problems[graph.seed][kind] = `${where}: ${text}`;
  if (!process.env.KILN_TRACE) return;
  console.error(`${kind}, ${where}; only [${graph.only}]\n${yamlOf(graph)}${log.join('; ')}\n`);
}

/** Plays one round, and gives the shapes that it found if it was calm. */
async function play(round, flavour, deployment, number) {
  const { graph, conditions, overridden } = deployment;
  const { world, shapes } = await round(flavour, deployment, graph.seed * 1000 + number);
  totals.rounds++;
  totals.instances += world.records.size;
  totals.failures += world.failures;
  for (const { hooks } of world.records.values()) for (const { method } of Object.values(hooks)) seen.add(method);
  const where = `${flavour.name}, round ${number}, ${JSON.stringify(conditions)}, overrides [${overridden}]`;
  for (const { kind, text } of world.problems) report(graph, kind, where, text, world.log);
  return shapes;
}

/** `known` has the shapes that earlier flavours gave. */
async function tryFlavour(graph, flavour, known) {
  const deployments = graph.environments.map((conditions) => new Deployment(graph, conditions, flavour.only));
  let number = 0;
  for (const deployment of deployments) {
    for (const [id, shape] of Object.entries(await play(calmRound, flavour, deployment, number++))) {
      const expected = (known[`${id} ${deployment.signature}`] ??= shape);
      if (shape !== expected) report(graph, 'graph-differs', flavour.name, `${shape} / ${expected}`);
    }
  }
  for (let round = 0; round < chaosRounds; round++) {
    await play(chaosRound, flavour, deployments[round % deployments.length], number++);
  }
}

async function tryGraph(graph) {
  problems[graph.seed] = {};
  const drift = (where, text) => report(graph, 'drift', where, text);
  const { flavours, codes } = await flavoursOf(graph, process.cwd(), drift);
  totals[flavours.length > 0 ? 'graphs' : 'refused']++;
  const reasons = reasonsToRefuse(graph);
  if (!agreesWith(codes, reasons)) return report(graph, 'refusal', 'build', `[${codes}], not [${reasons}]`);
  for (const name of flavours.length > 0 ? featuresOf(graph) : codes) seen.add(name);
  const known = {};
  for (const flavour of flavours) await tryFlavour(graph, flavour, known);
}

process.on('unhandledRejection', (error) => globalThis.world.problem('unhandled-rejection', brief(error)));
writeClasses(process.cwd());
for (let seed = firstSeed; seed < firstSeed + seedCount; seed++) await tryGraph(generate(seed));
console.log(JSON.stringify({ totals, seen: [...seen], problems }));
