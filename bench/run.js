import os from 'node:os';
import { parseArgs } from 'node:util';
import { CONTENDERS } from './src/contenders/index.js';
import { buildKiln, installedVersion, installPeers } from './src/install.js';
import { measureScenario } from './src/measure-scenario.js';
import { canCountCpu } from './src/processes.js';
import { lastResults, RESULTS_FORMAT, updateDocs, writeReports } from './src/report/write-reports.js';
import { SCENARIOS, selectContenders, selectScenarios } from './src/scenarios/index.js';
import { FULL_SIZES, QUICK_SIZES } from './src/sizes.js';
import { Workspace } from './src/workspace.js';

const HELP = `Usage: node bench/run.js [options]

Installs the peers, builds Kiln, measures, prints the tables, and writes bench/results.gen.json, .md and .svg.
With -s or -c, what is measured replaces its part of the last results, and the rest of them is kept.

  -s, --scenarios A,B   default all; "get", "wiring", "start" and "load" each name a family
  -c, --contenders A,B  default all; "kiln" names each of its dumps
  -q, --quick           one round at tiny sizes: shows that all works, not how fast. Its results are kept apart
  -r, --rounds N        this many processes for each figure (default: 3 to 15, as time allows)
      --large           also build 100,000 services of each shape, which takes minutes
      --no-build        use dist as it is
      --keep            keep the generated projects, and print each process's command, for profiling
      --report          measure nothing, and report the last results again
      --docs            also rewrite docs/performance.svg and the figures in docs/performance.md, from a whole run

Scenarios:  ${Object.keys(SCENARIOS).join(', ')}
Contenders: ${Object.keys(CONTENDERS).join(', ')}`;

const flag = { type: 'boolean', default: false };
const OPTIONS = {
  scenarios: { type: 'string', short: 's' },
  contenders: { type: 'string', short: 'c' },
  rounds: { type: 'string', short: 'r' },
  quick: { ...flag, short: 'q' },
  help: { ...flag, short: 'h' },
  large: flag,
  'no-build': flag,
  keep: flag,
  report: flag,
  docs: flag,
};

try {
  main(parseArgs({ options: OPTIONS }).values);
} catch (error) {
  console.error(error.message);
  process.exitCode = 2;
}

function main(options) {
  if (options.help) return console.log(HELP);
  if (options.docs && options.quick) throw new Error('--docs needs real figures: leave out --quick.');
  if (options.docs && isPartial(options)) throw new Error('--docs needs one whole run: leave out -s and -c.');
  const results = options.report ? lastResults(options) : measure(options);
  if (!results) throw new Error('There are no results of this version of the benchmark. Run it without --report.');
  process.stdout.write(writeReports(results));
  if (options.docs) updateDocs(results);
  // A time-out or an overflow is a result; a wrong graph or a crash is a fault.
  const entries = Object.values(results.scenarios).flatMap(Object.values);
  if (entries.some(({ failure }) => failure === 'failed' || failure === 'crashed')) process.exitCode = 1;
}

function isPartial({ scenarios, contenders }) {
  return (scenarios ?? contenders) !== undefined;
}

function measure(options) {
  const { quick, keep, large } = options;
  const names = selectScenarios(options.scenarios);
  const contenders = selectContenders(options.contenders);
  if (options.rounds !== undefined && !/^[1-9]\d*$/.test(options.rounds)) {
    throw new Error('--rounds needs a whole number above zero.');
  }
  const rounds = options.rounds ? Number(options.rounds) : quick ? 1 : undefined;
  installPeers();
  if (!options['no-build']) buildKiln();

  const results = newResults(options);
  const workspace = new Workspace();
  const context = { contenders, rounds, sizes: results.sizes, large, keep, workspace, log: console.error };
  try {
    for (const name of names) {
      results.scenarios[name] = { ...results.scenarios[name], ...measureScenario(name, context) };
      // A long run that is stopped keeps what it has.
      writeReports(results);
    }
  } finally {
    if (!keep) workspace.remove();
  }
  return { ...results, isWholeRun: !isPartial(options) };
}

function newResults(options) {
  const { quick } = options;
  const countsCpu = canCountCpu();
  const last = isPartial(options) ? lastResults(options) : undefined;
  const earlier = last?.countsCpu === countsCpu ? last : { commands: [], scenarios: {} };
  const cores = `${os.availableParallelism()} cores of ${os.cpus()[0]?.model.trim() ?? os.arch()}`;
  const packages = Object.entries(CONTENDERS).filter(([, one]) => one.package);
  return {
    format: RESULTS_FORMAT,
    date: new Date().toISOString().slice(0, 10),
    commands: [...new Set([...earlier.commands, ['node bench/run.js', ...process.argv.slice(2)].join(' ')])],
    quick,
    countsCpu,
    sizes: quick ? QUICK_SIZES : FULL_SIZES,
    node: process.versions.node,
    hardware: `${os.type()}, ${cores}, ${Math.round(os.totalmem() / 2 ** 30)} GB`,
    versions: Object.fromEntries(packages.map(([name, one]) => [name, installedVersion(one.package)])),
    scenarios: earlier.scenarios,
  };
}
