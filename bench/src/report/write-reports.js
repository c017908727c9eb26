import fs from 'node:fs';
import path from 'node:path';
import { BENCH_DIR, KILN_DIR } from '../workspace.js';
import { renderChart } from './chart.js';
import { fillSections, renderSections } from './markdown.js';

const reportFile = ({ quick }, extension) => path.join(BENCH_DIR, `results.gen.${quick ? 'quick.' : ''}${extension}`);
export const resultsFile = (run) => reportFile(run, 'json');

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

export function updateDocs(results) {
  if (results.quick) throw new Error('The figures of a --quick run are not fit for the docs.');
  const pageFile = path.join(KILN_DIR, 'docs/performance.md');
  const page = fs.readFileSync(pageFile, 'utf8');
  if (!page.includes('<!-- /bench:')) throw new Error('docs/performance.md has no <!-- bench:NAME --> section.');
  fs.writeFileSync(pageFile, fillSections(page, renderSections(results)));
  const chart = renderChart(results);
  if (chart) fs.writeFileSync(path.join(KILN_DIR, 'docs/performance.svg'), chart);
}
