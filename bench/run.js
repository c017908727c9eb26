import fs from 'node:fs';
import os from 'node:os';
import { parseArgs } from 'node:util';
import { CONTENDERS } from './src/contenders/index.js';
import { buildKiln, installedVersion, installPeers } from './src/install.js';
import { measureScenario } from './src/measure-scenario.js';
import { resultsFile, updateDocs, writeReports } from './src/report/write-reports.js';
import { SCENARIOS, selectContenders, selectScenarios } from './src/scenarios/index.js';
import { FULL_SIZES, QUICK_SIZES } from './src/sizes.js';
import { readJson, Workspace } from './src/workspace.js';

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
      --docs            also rewrite docs/performance.svg and the figures in docs/performance.md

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
  const results = options.report ? readJson(resultsFile(options)) : measure(options);
  process.stdout.write(writeReports(results));
  if (options.docs) updateDocs(results);
  // A time-out or an overflow is a result; a wrong graph or a crash is a fault.
  const entries = Object.values(results.scenarios).flatMap(Object.values);
  if (entries.some(({ failure }) => failure === 'failed' || failure === 'crashed')) process.exitCode = 1;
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
  return results;
}

function newResults({ quick, scenarios, contenders }) {
  const merges = (scenarios ?? contenders) !== undefined && fs.existsSync(resultsFile({ quick }));
  const earlier = merges ? readJson(resultsFile({ quick })) : { commands: [], scenarios: {} };
  const cores = `${os.availableParallelism()} cores of ${os.cpus()[0]?.model.trim() ?? os.arch()}`;
  const packages = Object.entries(CONTENDERS).filter(([, one]) => one.package);
  return {
    date: new Date().toISOString().slice(0, 10),
    commands: [...new Set([...earlier.commands, ['node bench/run.js', ...process.argv.slice(2)].join(' ')])],
    quick,
    sizes: quick ? QUICK_SIZES : FULL_SIZES,
    node: process.versions.node,
    hardware: `${os.type()}, ${cores}, ${Math.round(os.totalmem() / 2 ** 30)} GB`,
    versions: Object.fromEntries(packages.map(([name, one]) => [name, installedVersion(one.package)])),
    scenarios: earlier.scenarios,
  };
}
