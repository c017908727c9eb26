import type { Dump } from '../builder/render-dump.js';
import { visible } from './graph/visible.js';
import { shortPath } from './report.js';
import { count } from './terminal.js';

export function writtenText(dump: Dump): string {
  const [first, ...rest] = dump.files.map(([file]) => shortPath(file));
  const names = [first, ...(rest.length > 1 ? [`${count(rest.length, 'file')} beside it`] : rest)].join(' and ');
  return `Wrote ${visible(names)}, ${contentsOf(dump)}`;
}

export function currentText(dump: Dump): string {
  return `${visible(shortPath(dump.files[0]![0]))} is up to date, ${contentsOf(dump)}`;
}

function contentsOf({ services, isPartial, warnings }: Dump): string {
  const advice = warnings > 0 ? ` "kiln lint" shows ${count(warnings, 'warning')}.` : '';
  const needs = isPartial ? ` and what ${services === 1 ? 'it needs' : 'they need'}` : '';
  return `with ${count(services, 'service')}${needs}.${advice}`;
}
