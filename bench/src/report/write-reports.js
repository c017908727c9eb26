import fs from 'node:fs';
import path from 'node:path';
import { BENCH_DIR, KILN_DIR, readJson } from '../workspace.js';
import { renderChart } from './chart.js';
import { fillSections, renderSections } from './markdown.js';

const reportFile = ({ quick }, extension) => path.join(BENCH_DIR, `results.gen.${quick ? 'quick.' : ''}${extension}`);
const resultsFile = (run) => reportFile(run, 'json');

/** Raise it when a figure changes its name or its meaning, so that older results are not read as new ones. */
export const RESULTS_FORMAT = 2;

/** The last results, unless there are none that this benchmark can read. */
export function lastResults(run) {
  const results = fs.existsSync(resultsFile(run)) ? readJson(resultsFile(run)) : undefined;
  return results?.format === RESULTS_FORMAT ? results : undefined;
}

/** Writes `results.gen.json`, `.md` and `.svg`, and returns the Markdown. */
export function writeReports(results) {
  fs.writeFileSync(resultsFile(results), `${JSON.stringify(results, null, 2)}\n`);
  const markdown = `${Object.values(renderSections(results)).filter(Boolean).join('\n\n')}\n`;
  fs.writeFileSync(reportFile(results, 'md'), markdown);
  const chart = renderChart(results);
  if (chart) fs.writeFileSync(reportFile(results, 'svg'), chart);
  else fs.rmSync(reportFile(results, 'svg'), { force: true });
  return markdown;
}

/** The docs state the present. */
function withoutRelease(results) {
  const current = (entries) =>
    Object.fromEntries(Object.entries(entries).filter(([name]) => !name.endsWith('-released')));
  const scenarios = Object.entries(results.scenarios).map(([name, entries]) => [name, current(entries)]);
  return { ...results, scenarios: Object.fromEntries(scenarios) };
}

export function updateDocs(measured) {
  if (measured.quick) throw new Error('The figures of a --quick run are not fit for the docs.');
  if (!measured.isWholeRun)
    throw new Error('The docs take their figures from one whole run, and these are not from one.');
  const results = withoutRelease(measured);
  const pageFile = path.join(KILN_DIR, 'docs/performance.md');
  const page = fs.readFileSync(pageFile, 'utf8');
  if (!page.includes('<!-- /bench:')) throw new Error('docs/performance.md has no <!-- bench:NAME --> section.');
  fs.writeFileSync(pageFile, fillSections(page, renderSections(results)));
  const chart = renderChart(results);
  if (chart) fs.writeFileSync(path.join(KILN_DIR, 'docs/performance.svg'), chart);
}
