import { SHAPES } from '../build-shapes.js';
import { CONTENDERS } from '../contenders/index.js';
import { SCENARIOS } from '../scenarios/index.js';
import { SERVICE_COUNTS, WRAPPINGS } from '../scenarios/intercepting.js';
import { FRAMEWORKS } from '../scenarios/load.js';
import { excuseOf, formatBytes, formatCount, formatRatio, formatTime, isTie } from './figures.js';

/** The Markdown of each section, by name. A section with nothing to show is empty. */
export function renderSections(results) {
  const wiring = ['wiring-small', 'wiring-large'];
  return {
    setup: [
      `Measured on ${results.date} with ${results.commands.map((command) => `\`${command}\``).join(', then ')}:`,
      `Node ${results.node}, ${results.hardware}.`,
    ].join('\n'),
    start: contestTable(results, ['start-unbundled', 'start-bundled'], 'time', formatTime),
    wiring: contestTable(results, wiring, 'time', formatTime),
    heap: contestTable(results, wiring, 'heap', formatBytes, 'heap after '),
    resolving: contestTable(results, ['get-id', 'get-class', 'transient', 'scope'], 'time', formatTime),
    nested: contestTable(results, ['nested'], 'time', formatTime),
    intercept: interceptTable(results),
    load: loadTable(results),
    build: buildTable(results),
    rebuild: rebuildTable(results),
    growth: growthTable(results),
  };
}

/** Replaces what stands between `<!-- bench:NAME -->` and `<!-- /bench:NAME -->`, for each such pair in a page. */
export function fillSections(page, sections) {
  return page.replace(/(<!-- bench:(\w+) -->)[^]*?(<!-- \/bench:\2 -->)/g, (whole, open, name, close) => {
    if (!Object.hasOwn(sections, name)) throw new Error(`"${name}" is not one of ${Object.keys(sections).join(', ')}.`);
    return sections[name] ? `${open}\n\n${sections[name]}\n\n${close}` : whole;
  });
}

/** Each cell is a figure and its ratio to hand-written code. The best container, and all that tie with it, are bold. */
function contestTable({ scenarios, versions, sizes }, names, field, format, prefix = '') {
  const columns = names.filter((name) => scenarios[name]);
  const cell = (entries, contender) => {
    const excuse = excuseOf(entries[contender]);
    if (excuse) return excuse;
    const value = entries[contender][field];
    const { hand, ...containers } = entries;
    if (contender === 'hand') return format(value);
    const text = hand?.[field] ? `${formatRatio(value / hand[field])} (${format(value)})` : format(value);
    const best = Math.min(...Object.values(containers).flatMap((other) => other[field] ?? []));
    return isTie(value / best) ? `**${text}**` : text;
  };
  const rows = Object.entries(CONTENDERS)
    .filter(([contender]) => columns.some((name) => scenarios[name][contender]))
    .map(([contender, { label, dump }]) => [
      dump || !versions[contender] ? label : `${label} ${versions[contender]}`,
      ...columns.map((name) => cell(scenarios[name], contender)),
    ]);
  return table(['', ...columns.map((name) => prefix + SCENARIOS[name].title(sizes))], rows);
}

function interceptTable({ scenarios: { intercept } }) {
  if (!intercept) return '';
  const cell = (name, count) => {
    const [entry, hand] = [intercept[`${name}-${count}`], intercept[`hand-${count}`]];
    if (excuseOf(entry) || name === 'hand') return excuseOf(entry) ?? formatTime(entry.time);
    return `${(entry.time / hand.time).toFixed(1)}x (${formatTime(entry.time)})`;
  };
  return table(
    ['One call through', ...SERVICE_COUNTS.map((count) => (count === 1 ? '1 service' : `${count} services`))],
    Object.entries(WRAPPINGS).map(([name, label]) => [label, ...SERVICE_COUNTS.map((count) => cell(name, count))]),
  );
}

const WIRINGS = {
  adapter: 'a scope',
  ambient: 'a scope, with `ambient`',
  tenants: 'a scope in a tenant, with an outcome',
};

/** The CPU time of the server for each request: by hand, and what the adapter adds, with its range over the rounds. */
function loadTable({ scenarios }) {
  const microseconds = (milliseconds) => (milliseconds * 1000).toFixed(1);
  const rows = Object.entries(FRAMEWORKS).flatMap(([name, label]) => {
    const entry = scenarios[`load-${name}`]?.servers;
    if (!entry) return [];
    if (entry.failure) return [[label, '', entry.failure, '', '']];
    return Object.entries(WIRINGS).map(([wiring, how]) => {
      const costs = entry.samples.map((sample) => sample[`${wiring}Cost`]);
      const range = [Math.min(...costs), Math.max(...costs)].map(microseconds).join(' to ');
      const added = `${microseconds(entry[`${wiring}Cost`])} µs (${range})`;
      return [label, how, `${microseconds(entry[`${wiring}ByHand`])} µs`, added, formatBytes(entry[`${wiring}Growth`])];
    });
  });
  return table(['Server', 'Each request has', 'By hand', 'The adapter adds', 'Heap growth'], rows);
}

const cost = (entry) => excuseOf(entry) ?? `${formatTime(entry.time)}, ${formatBytes(entry.memory)}`;

function buildTable({ scenarios: { build = {} }, sizes }) {
  const projects = { graph: `Graph(${formatCount(sizes.largeGraph)})`, app: `App(${formatCount(sizes.app)})` };
  const rows = Object.entries(projects)
    .map(([name, label]) => [label, build[`${name}-current`], build[`${name}-released`]])
    .filter(([, current]) => current)
    .map(([label, current, released]) => [
      label,
      cost(current),
      cost(released),
      current.time && released.time ? formatRatio(current.time / released.time) : '',
    ]);
  return table(['`kiln dump`', 'This version', 'Release 0.1.0', 'Time against the release'], rows);
}

function rebuildTable({ scenarios, sizes }) {
  const entry = scenarios.rebuild?.app;
  if (!entry) return '';
  const cells = entry.failure
    ? [entry.failure, '']
    : [formatTime(entry.first), `${formatRatio(entry.time / entry.first)} (${formatTime(entry.time)})`];
  return table(['`kiln dump --watch`', 'First dump', 'After an edit'], [[`App(${formatCount(sizes.app)})`, ...cells]]);
}

function growthTable({ scenarios: { growth = {} }, sizes: { smallGraph, largeGraph, hugeGraph } }) {
  const sizes = [smallGraph, largeGraph, hugeGraph].filter((size) => growth[`graph-${size}`]);
  if (sizes.length === 0) return '';
  return table(
    ['Services', ...sizes.map(formatCount)],
    Object.entries(SHAPES).map(([shape, { label }]) => [
      label,
      ...sizes.map((size) => cost(growth[`${shape}-${size}`])),
    ]),
  );
}

/** Padded as Prettier pads it. */
function table(head, rows) {
  if (rows.length === 0) return '';
  const widths = head.map((_, column) => Math.max(3, ...[head, ...rows].map((row) => row[column].length)));
  const line = (row) => `| ${row.map((text, column) => text.padEnd(widths[column])).join(' | ')} |`;
  return [head, widths.map((width) => '-'.repeat(width)), ...rows].map(line).join('\n');
}
