import type { Dump } from '../builder/render-dump.js';
import { visible } from './graph/visible.js';
import { shortPath } from './report.js';
import { count } from './terminal.js';

export function writtenText({ files, services, isPartial, warnings }: Dump): string {
  const [first, ...rest] = files.map(([file]) => shortPath(file));
  const names = [first, ...(rest.length > 1 ? [`${count(rest.length, 'file')} beside it`] : rest)].join(' and ');
  const advice = warnings > 0 ? ` "kiln lint" shows ${count(warnings, 'warning')}.` : '';
  const needs = isPartial ? ` and what ${services === 1 ? 'it needs' : 'they need'}` : '';
  return `Wrote ${visible(names)}, with ${count(services, 'service')}${needs}.${advice}`;
}
