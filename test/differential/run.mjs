// A seeded differential test. In an empty project that has kiln-di:
//
//   node run.mjs <first seed> <number of seeds> <chaos rounds for each flavour>
//
// Each seed gives a random services file (lifetimes, async factories, init, cycles, decorators, tags, lazy services,
// closures, iterators, locators, service factories, !consumer, ambient) and random overrides. It is built in memory and
// as seven kinds of dump, which are its flavours. Then:
//
// - A build that reads and one that imports have to write the same bytes.
// - In a calm round, each flavour has to give the graph that the model expects, and the same as the other flavours.
// - In chaos rounds, each has to keep the rules of lifetimes and disposal while things fail.
//
// It prints a report as JSON. KILN_TRACE=1 also prints the services file and the events of each round that goes wrong.
import { calmRound } from './calm-round.mjs';
import { chaosRound } from './chaos-round.mjs';
import { brief } from './errors.mjs';
import { writeClasses, yamlOf } from './files.mjs';
import { flavoursOf } from './flavours.mjs';
import { generate } from './generate.mjs';

const [firstSeed, seedCount, chaosRounds] = process.argv.slice(2).map(Number);
const totals = { graphs: 0, refused: 0, rounds: 0, instances: 0, failures: 0 };
/** By seed, the first problem of each kind. */
const problems = {};

function report(graph, kind, where, text, log = []) {
  if (problems[graph.seed][kind]) return;
  problems[graph.seed][kind] = `${where}: ${text}`;
  if (!process.env.KILN_TRACE) return;
  console.error(`${kind}, ${where}; overrides [${graph.overridden}]\n${yamlOf(graph)}${log.join('; ')}\n`);
}

/** As the manual says, with lazy imports nothing builds the async services behind a lazy proxy. */
function isAsyncBehindProxy({ graph, problems: found }, flavour) {
  const hasProxies = flavour.hasLazyImports && graph.services.some(({ lazy }) => lazy);
  return hasProxies && found.some(({ kind }) => kind.endsWith('-ASYNC_SERVICE'));
}

/** Plays the rounds of one flavour, and gives the shapes that its calm round found. */
async function play(graph, flavour) {
  let calmShapes;
  for (let round = 0; round <= chaosRounds; round++) {
    const { world, shapes } = await (round === 0 ? calmRound : chaosRound)(flavour, graph, graph.seed * 1000 + round);
    totals.rounds++;
    totals.instances += world.records.size;
    totals.failures += world.failures;
    if (isAsyncBehindProxy(world, flavour)) continue;
    for (const { kind, text } of world.problems)
      report(graph, kind, `${flavour.name}, round ${round}`, text, world.log);
    calmShapes ??= shapes;
  }
  return calmShapes ?? {};
}

async function tryGraph(graph) {
  problems[graph.seed] = {};
  const flavours = await flavoursOf(graph, process.cwd(), (where, text) => report(graph, 'drift', where, text));
  totals[flavours.length > 0 ? 'graphs' : 'refused']++;
  let reference;
  for (const flavour of flavours) {
    // A dump refuses an override of a service that `only` has dropped.
    const overridden = graph.overridden.filter((id) => flavour.ids.includes(id));
    const shapes = await play({ ...graph, overridden }, flavour);
    if (overridden.length !== graph.overridden.length) continue;
    reference ??= shapes;
    for (const [id, shape] of Object.entries(shapes)) {
      if (id in reference && shape !== reference[id])
        report(graph, 'graph-differs', flavour.name, `${shape} / ${reference[id]}`);
    }
  }
}

process.on('unhandledRejection', (error) => globalThis.world.problem('unhandled-rejection', brief(error)));
writeClasses(process.cwd());
for (let seed = firstSeed; seed < firstSeed + seedCount; seed++) await tryGraph(generate(seed));
console.log(JSON.stringify({ totals, problems }));
