import { SHAPES } from '../build-shapes.js';
import { CONTENDERS } from '../contenders/index.js';
import { PROJECTS } from '../scenarios/building.js';
import { SCENARIOS } from '../scenarios/index.js';
import { SERVICE_COUNTS, WRAPPINGS } from '../scenarios/intercepting.js';
import { FRAMEWORKS } from '../scenarios/load.js';
import { MEMORY_WINDOWS } from '../sizes.js';
import { excuseOf, formatBytes, formatCount, formatRatio, formatTime, isTie } from './figures.js';

/** The Markdown of each section, by name. A section with nothing to show is empty. */
export function renderSections(results) {
  const wiring = ['wiring-small', 'wiring-large'];
  return {
    setup: setupText(results),
    start: contestTable(results, ['start-unbundled', 'start-bundled'], 'time', formatTime),
    wiring: contestTable(results, wiring, 'time', formatTime),
    heap: contestTable(results, wiring, 'heap', formatBytes, 'heap after '),
    resolving: contestTable(results, ['get-id', 'get-class', 'transient', 'scope'], 'time', formatTime),
    nested: contestTable(results, ['nested'], 'time', formatTime),
    intercept: interceptTable(results),
    load: loadTable(results),
    build: buildTable(results),
    rebuild: rebuildTable(results),
    flat: watchMemoryTable(results),
    editor: editorTable(results),
    answers: answersTable(results),
    growth: growthTable(results),
    release: releaseTable(results),
  };
}

function setupText({ commands, node, hardware, countsCpu }) {
  const lines = [
    `Measured with ${commands.map((command) => `\`${command}\``).join(', then ')}:`,
    `Node ${node}, ${hardware}.`,
  ];
  if (!countsCpu)
    lines.push('This system cannot count the CPU time and memory of a build, so builds are timed by the clock.');
  return lines.join('\n');
}

/** Replaces what stands between `<!-- bench:NAME -->` and `<!-- /bench:NAME -->`, for each such pair in a page. */
export function fillSections(page, sections) {
  return page.replace(/(<!-- bench:(\w+) -->)[^]*?(<!-- \/bench:\2 -->)/g, (_, open, name, close) => {
    if (!Object.hasOwn(sections, name)) throw new Error(`"${name}" is not one of ${Object.keys(sections).join(', ')}.`);
    return sections[name] ? `${open}\n\n${sections[name]}\n\n${close}` : `${open}\n${close}`;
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

/** A figure of an entry, or why it has none. */
const figure = (entry, field, format) => excuseOf(entry) ?? (field in entry ? format(entry[field]) : 'not counted');
const cost = (entry) =>
  excuseOf(entry) ?? [formatTime(entry.time), ...(entry.memory ? [formatBytes(entry.memory)] : [])].join(', ');
const timeHeading = ({ countsCpu }) => (countsCpu ? 'CPU time' : 'Time');

const EDITS = { wiring: 'a constructor', body: "a method's body" };

function buildTable(results) {
  const { build = {}, unchanged = {} } = results.scenarios;
  const rows = Object.entries(PROJECTS)
    .filter(([name]) => build[`${name}-current`] ?? unchanged[`${name}-current`])
    .map(([name, { label }]) => {
      const [full, tsc] = [build[`${name}-current`], build[`${name}-tsc`]];
      const ratio = full?.time && tsc?.time ? formatRatio(full.time / tsc.time) : '';
      const idle = figure(unchanged[`${name}-current`], 'time', formatTime);
      return [label(results.sizes), cost(full), cost(tsc), ratio, figure(full, 'clock', formatTime), idle];
    });
  const head = ['`kiln dump`', '`tsc --noEmit`', 'Against `tsc`', '`kiln dump`, by the clock', 'Nothing changed'];
  return table([timeHeading(results), ...head], rows);
}

function rebuildTable(results) {
  const entry = results.scenarios.rebuild?.['app-current'];
  if (!entry) return '';
  return table(
    [`An edit of ${PROJECTS.app.label(results.sizes)}`, timeHeading(results), 'Until the watcher reports'],
    Object.entries(EDITS).map(([edit, label]) => [
      label,
      figure(entry, `${edit}Time`, formatTime),
      figure(entry, `${edit}Clock`, formatTime),
    ]),
  );
}

function watchMemoryTable({ scenarios, sizes: { rebuilds } }) {
  const entry = scenarios['watch-memory']?.plain;
  if (!entry) return '';
  return table(
    [
      "The watcher's memory",
      ...MEMORY_WINDOWS.map(([from, to]) => `rebuilds ${from * rebuilds + 1} to ${to * rebuilds}`),
    ],
    [['4 services', figure(entry, 'early', formatBytes), figure(entry, 'late', formatBytes)]],
  );
}

/** Its ratios are exact, with no ties, since they are read against a bound. */
function editorTable({ scenarios, sizes }) {
  const entry = scenarios.editor?.app;
  if (!entry) return '';
  return table(
    [`A mistake in ${PROJECTS.app.label(sizes)}`, 'Until the editor is told', 'Until the watcher reports', 'Ratio'],
    Object.entries({ source: 'a constructor', yaml: 'the YAML' }).map(([edit, label]) => [
      label,
      figure(entry, `${edit}Editor`, formatTime),
      figure(entry, `${edit}Watcher`, formatTime),
      excuseOf(entry) ?? `${(entry[`${edit}Editor`] / entry[`${edit}Watcher`]).toFixed(2)}x`,
    ]),
  );
}

function answersTable({ scenarios, sizes }) {
  const entry = scenarios.editor?.app;
  if (!entry) return '';
  return table(
    [`A request in ${PROJECTS.app.label(sizes)}`, 'The first', 'Later ones'],
    Object.entries({ hover: 'hover on a parameter', completion: 'completion of an id' }).map(([request, label]) => [
      label,
      figure(entry, `${request}First`, formatTime),
      figure(entry, `${request}Later`, formatTime),
    ]),
  );
}

/** Its ratios are exact, with no ties, since they are read against targets. */
function releaseTable({ scenarios, sizes }) {
  const row = (label, scenario, project, field, format) => {
    const [current, released] = ['current', 'released'].map(
      (version) => scenarios[scenario]?.[`${project}-${version}`],
    );
    if (!released) return [];
    const ratio = current?.[field] && released[field] ? (current[field] / released[field]).toFixed(2) : '';
    const cells = [current, released].map((entry) => figure(entry, field, format));
    return [[PROJECTS[project].label(sizes), label, ...cells, ratio]];
  };
  const rows = Object.keys(PROJECTS).flatMap((project) => [
    ...row('a full build', 'build', project, 'time', formatTime),
    ...row('its memory', 'build', project, 'memory', formatBytes),
    ...row('nothing changed', 'unchanged', project, 'time', formatTime),
    ...Object.entries(EDITS).flatMap(([edit, label]) =>
      row(`an edit of ${label}`, 'rebuild', project, `${edit}Time`, formatTime),
    ),
  ]);
  return table(['Project', 'Figure', 'This version', 'The last release', 'Ratio'], rows);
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
