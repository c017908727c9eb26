import fs from 'node:fs';
import os from 'node:os';
import { parseArgs } from 'node:util';
import { CONTENDERS } from './src/contenders/index.js';
import { buildKiln, installedVersion, installPeers } from './src/install.js';
import { measureScenario } from './src/measure-scenario.js';
import { EXTENSIONS } from './src/module-source.js';
import { RESULTS_FILE, updateDocs, writeReports } from './src/report/write-reports.js';
import { SCENARIOS, selectContenders, selectScenarios } from './src/scenarios.js';
import { readJson, Workspace } from './src/workspace.js';

const HELP = `Usage: node bench/run.js [options]

Installs the peers, builds Kiln, measures, prints the tables, and writes bench/results.gen.json, .md and .svg.

  -s, --scenarios A,B   default all; "get", "cold" and "growth" name their families, "run" all that peers take part in
  -c, --contenders A,B  default all
  -q, --quick           one short round, and no build of 100,000: shows that all works, not how fast
  -r, --rounds N        processes for each figure (default 7; at most 3 for growth)
      --timeout S       seconds for one process (default 40; 300 for builds)
      --format F        of all generated modules: esm (default) or cjs
      --no-build        use dist as it is
      --keep            keep the generated projects, and print each process's command, for profiling
      --merge           keep the last results of the scenarios that this run leaves out
      --report          measure nothing, and report the last results again
      --docs            also rewrite docs/performance.svg and the marked sections of docs/performance.md

Scenarios:  ${Object.keys(SCENARIOS).join(', ')}
Contenders: ${Object.keys(CONTENDERS).join(', ')}`;

const flag = { type: 'boolean', default: false };
const OPTIONS = {
  scenarios: { type: 'string', short: 's' },
  contenders: { type: 'string', short: 'c' },
  rounds: { type: 'string', short: 'r' },
  timeout: { type: 'string' },
  format: { type: 'string', default: 'esm' },
  quick: { ...flag, short: 'q' },
  help: { ...flag, short: 'h' },
  'no-build': flag,
  keep: flag,
  merge: flag,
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
  const results = options.report ? readJson(RESULTS_FILE) : measure(options);
  process.stdout.write(writeReports(results));
  if (options.docs) updateDocs(results);
  // A time-out or an overflow is a result; a wrong graph or a crash is a fault.
  const entries = Object.values(results.scenarios).flatMap(Object.values);
  if (entries.some(({ failure }) => failure === 'failed' || failure === 'crashed')) process.exitCode = 1;
}

function measure(options) {
  const { quick, format, keep } = options;
  if (!Object.hasOwn(EXTENSIONS, format)) throw new Error('--format is esm or cjs.');
  const names = selectScenarios(options.scenarios);
  const settings = {
    contenders: selectContenders(options.contenders),
    rounds: count(options, 'rounds') ?? (quick ? 1 : 7),
    timeout: count(options, 'timeout'),
    duration: quick ? 100 : 500,
    largest: quick ? 10_000 : Infinity,
  };
  installPeers();
  if (!options['no-build']) buildKiln();

  const results = newResults(options);
  const workspace = new Workspace();
  try {
    for (const name of names) {
      results.scenarios[name] = measureScenario(name, { ...settings, format, keep, workspace, log: console.error });
      // A long run that is stopped keeps what it has.
      writeReports(results);
    }
  } finally {
    if (!keep) workspace.remove();
  }
  return results;
}

function newResults({ merge, quick }) {
  const earlier = merge && fs.existsSync(RESULTS_FILE) ? readJson(RESULTS_FILE) : { commands: [], scenarios: {} };
  const cores = `${os.availableParallelism()} cores of ${os.cpus()[0]?.model.trim() ?? os.arch()}`;
  const versions = Object.entries(CONTENDERS).map(([name, one]) => [
    name,
    one.package && installedVersion(one.package),
  ]);
  return {
    date: new Date().toISOString().slice(0, 10),
    commands: [...new Set([...earlier.commands, ['node bench/run.js', ...process.argv.slice(2)].join(' ')])],
    quick: quick || Boolean(earlier.quick),
    node: process.versions.node,
    hardware: `${os.type()}, ${cores}, ${Math.round(os.totalmem() / 2 ** 30)} GB`,
    versions: Object.fromEntries(versions),
    scenarios: earlier.scenarios,
  };
}

function count(options, name) {
  if (options[name] === undefined) return undefined;
  if (!/^[1-9]\d*$/.test(options[name])) throw new Error(`--${name} needs a whole number above zero.`);
  return Number(options[name]);
}
