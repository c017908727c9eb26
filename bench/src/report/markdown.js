import { SHAPES } from '../build-shapes.js';
import { CONTENDERS } from '../contenders/index.js';
import { CONTESTS, GROWTH_SIZES, SCENARIOS } from '../scenarios.js';
import { excuseOf, formatBytes, formatCount, formatRatio, formatTime } from './figures.js';
import { judgeTargets } from './targets.js';

const BUILD_ROWS = [
  ['build', 'parse-yaml', '10,000 services, YAML: bare parse'],
  ['build', 'build-yaml', '10,000 services, YAML: load, compile, dump'],
  ['build', 'parse-xml', '10,000 services, XML: bare parse'],
  ['build', 'build-xml', '10,000 services, XML: load, compile, dump'],
  ['autowire', 'import', '1,000 TypeScript files: import'],
  ['autowire', 'autowire', '1,000 TypeScript files: scan, autowire, dump'],
];

/** The Markdown of each section, by name. A section with nothing to show is empty. */
export function renderSections(results) {
  const { scenarios } = results;
  const verdicts = new Map([
    [true, 'met'],
    [false, '**missed**'],
    [undefined, 'needs a full run'],
  ]);
  const cost = (entry) => excuseOf(entry) ?? `${formatTime(entry.time)}, ${formatBytes(entry.memory)}`;
  return {
    targets: table(
      ['Scenario', 'Target', 'Measured', 'Verdict'],
      judgeTargets(scenarios).map(({ scenario, target, measured, met }) => [
        scenario,
        target,
        measured,
        verdicts.get(met),
      ]),
    ),
    peers: contestTable(results, CONTESTS, 'time', formatTime, ''),
    heap: contestTable(results, ['cold-1k', 'cold-10k'], 'heap', formatBytes, 'heap after '),
    build: table(
      ['Work', 'Time, peak memory'],
      BUILD_ROWS.filter(([name]) => scenarios[name]).map(([name, entry, label]) => [
        label,
        cost(scenarios[name][entry]),
      ]),
    ),
    growth: table(
      ['Build', ...GROWTH_SIZES.map(formatCount)],
      Object.entries(SHAPES)
        .filter(([shape]) => scenarios[`growth-${shape}`])
        .map(([shape, { label }]) => [label, ...GROWTH_SIZES.map((size) => cost(scenarios[`growth-${shape}`][size]))]),
    ),
    setup: [
      `Measured on ${results.date} with ${results.commands.map((command) => `\`${command}\``).join(', then ')}:`,
      `Node ${results.node}, ${results.hardware}.`,
    ].join('\n'),
  };
}

/** Replaces what stands between `<!-- bench:NAME -->` and `<!-- /bench:NAME -->`, for each such pair in a page. */
export function fillSections(page, sections) {
  return page.replace(/(<!-- bench:(\w+) -->)[^]*?(<!-- \/bench:\2 -->)/g, (whole, open, name, close) => {
    if (!Object.hasOwn(sections, name)) throw new Error(`"${name}" is not one of ${Object.keys(sections).join(', ')}.`);
    return sections[name] ? `${open}\n\n${sections[name]}\n\n${close}` : whole;
  });
}

/** Each cell is a figure and its ratio to hand-written code. The best container of a column is in bold. */
function contestTable({ scenarios, versions }, names, field, format, prefix) {
  const columns = names.filter((name) => scenarios[name]);
  const cell = (entries, contender) => {
    const excuse = excuseOf(entries[contender]);
    if (excuse) return excuse;
    const value = entries[contender][field];
    const baseline = entries.hand?.[field];
    if (contender === 'hand') return format(value);
    const text = baseline ? `${formatRatio(value / baseline)} (${format(value)})` : format(value);
    const beaten = Object.entries(entries).some(([name, other]) => name !== 'hand' && other[field] < value);
    return beaten ? text : `**${text}**`;
  };
  const rows = Object.entries(CONTENDERS)
    .filter(([contender]) => columns.some((name) => scenarios[name][contender]))
    .map(([contender, { label }]) => [
      `${label} ${versions[contender] ?? ''}`.trim(),
      ...columns.map((name) => cell(scenarios[name], contender)),
    ]);
  return table(['', ...columns.map((name) => prefix + SCENARIOS[name].label)], rows);
}

/** Padded as Prettier pads it. */
function table(head, rows) {
  if (rows.length === 0) return '';
  const widths = head.map((_, column) => Math.max(3, ...[head, ...rows].map((row) => row[column].length)));
  const line = (row) => `| ${row.map((text, column) => text.padEnd(widths[column])).join(' | ')} |`;
  return [head, widths.map((width) => '-'.repeat(width)), ...rows].map(line).join('\n');
}
