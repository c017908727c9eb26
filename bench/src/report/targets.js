import { SHAPES } from '../build-shapes.js';
import { CONTENDERS, PEERS } from '../contenders/index.js';
import { GROWTH_SIZES, SCENARIOS } from '../scenarios.js';
import { formatBytes, formatCount, formatRatio, formatTime } from './figures.js';

/** Differences smaller than this factor are within the noise between runs, so they count as level. */
const TIE = 1.25;
const MOST_MEMORY = 500e6;
const MOST_GROWTH = 11;

/** Every target that the results bear on, as `{ scenario, target, measured, met }`. `met` is unset if unknown. */
export function judgeTargets(scenarios) {
  const rows = [];
  const add = (scenario, target, entries, judge) => {
    if (entries.includes(undefined)) return;
    const failed = entries.find(({ failure }) => failure);
    rows.push({ scenario, target, ...(failed ? { measured: failed.failure, met: false } : judge(...entries)) });
  };
  const atMost =
    (limit, field = 'time') =>
    (entry, baseline) => {
      const ratio = entry[field] / baseline[field];
      return { measured: formatRatio(ratio), met: ratio <= limit };
    };

  for (const [name, limit] of Object.entries({ 'get-id': 1.2, 'get-class': 1.2, transient: 1.2, scope: 2.2 })) {
    const { kiln, hand } = scenarios[name] ?? {};
    add(SCENARIOS[name].label, `at most ${limit}x hand-written`, [kiln, hand], atMost(limit));
  }
  add(SCENARIOS.scope.label, 'ahead of every peer', [scenarios.scope?.kiln], () => againstPeers(scenarios.scope, 1));

  for (const name of ['cold-1k', 'cold-10k']) {
    const { kiln, hand } = scenarios[name] ?? {};
    const { label } = SCENARIOS[name];
    add(label, `level with the fastest peer (${TIE}x), or ahead`, [kiln], () => againstPeers(scenarios[name], TIE));
    add(label, 'heap at most that of hand-written', [kiln, hand], atMost(1, 'heap'));
  }
  add('`createContainer()` again', 'under 0.01x a cold start', [scenarios['cold-1k']?.kiln], ({ again, time }) => ({
    measured: `${formatRatio(again / time)} (${formatTime(again)})`,
    met: again / time < 0.01,
  }));

  const { 'parse-yaml': parse, 'build-yaml': yaml, 'build-xml': xml } = scenarios.build ?? {};
  add('build of 10,000, YAML', 'at most 2.5x the bare parse', [yaml, parse], atMost(2.5));
  add('build of 10,000, XML', 'no slower than YAML', [xml, yaml], atMost(1));
  add('build of 10,000', `under ${formatBytes(MOST_MEMORY)}`, [yaml, xml], () => {
    const peak = Math.max(yaml.memory, xml.memory);
    return { measured: formatBytes(peak), met: peak < MOST_MEMORY };
  });

  for (const [shape, { label }] of Object.entries(SHAPES)) {
    const entries = GROWTH_SIZES.flatMap((size) => scenarios[`growth-${shape}`]?.[size] ?? []);
    if (entries.length > 1) add(`growth: ${label}`, `at most ${MOST_GROWTH}x for 10x the services`, entries, growth);
  }
  add('a chain 5,000 deep', 'compiles and resolves', [scenarios.depth?.kiln], () => ({ measured: 'both', met: true }));
  add(
    'autowiring 1,000 files',
    'at most 2x importing them',
    [scenarios.autowire?.autowire, scenarios.autowire?.import],
    atMost(2),
  );
  add("`require('kiln-di')`", 'loads no other package', [scenarios.require?.kiln], ({ packages, files, time }) => ({
    measured: `${packages.join(', ') || 'none'}; ${formatCount(files)} files in ${formatTime(time)}`,
    met: packages.length === 0,
  }));
  return rows;
}

function againstPeers(entries, limit) {
  const [fastest] = PEERS.filter((peer) => entries[peer]?.time).sort((a, b) => entries[a].time - entries[b].time);
  if (!fastest) return { measured: 'no peer was timed' };
  const ratio = entries.kiln.time / entries[fastest].time;
  // A peer that was left out, or that the harness could not drive, might have won.
  const allJudged = PEERS.every((peer) => entries[peer] && !['failed', 'crashed'].includes(entries[peer].failure));
  return {
    measured: `${formatRatio(ratio)} ${CONTENDERS[fastest].label}`,
    met: ratio < limit && (allJudged || undefined),
  };
}

function growth(...entries) {
  const steps = (field) => entries.slice(1).map((entry, index) => entry[field] / entries[index][field]);
  const shown = (field) => `${field} ${steps(field).map(formatRatio).join(', ')}`;
  const within = [...steps('time'), ...steps('memory')].every((step) => step <= MOST_GROWTH);
  const complete = entries.length === GROWTH_SIZES.length;
  return { measured: `${shown('time')}; ${shown('memory')}`, met: within && (complete || undefined) };
}
