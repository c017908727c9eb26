import { formatLocation } from '../../support/fault-report.js';
import type { Fault } from '../../support/fault.js';
import { SourceFile } from '../../support/source-location.js';

export interface Assignment {
  readonly name: string;
  readonly value: string;
  /** It was in single quotes, where nothing is expanded. */
  readonly isLiteral: boolean;
  /** `file:line:column`, to start a message. A located fault would be shown with its line, and so with a value. */
  readonly place: string;
}

// dotenv passes over what it cannot read and gives no positions, so the lines are told apart here, by its grammar.
const SKIPPED = /\s+|#.*/y;
const NAME = /(?:export[^\S\n]+)?([\w.-]+)(?:[^\S\n]*=|:(?=\s|$))/y;
const QUOTED = /\s*('(?:\\'|[^'])*'|"(?:\\"|[^"])*"|`(?:\\`|[^`])*`)(?=[^\S\n]*(?:[#\n]|$))/y;
const UNQUOTED = /[^#\n]*/y;
const REST_OF_LINE = /[^\n]*/y;

/** The assignments of a `.env` file, in order. No warning holds any of the file's text. */
export function parseEnvFile(source: SourceFile, warn: (warning: Fault) => void): Assignment[] {
  const { parse } = require('dotenv') as typeof import('dotenv');
  const lines = new SourceFile(source.file, source.text.replace(/\r\n?/g, '\n'));
  const { text } = lines;
  const assignments: Assignment[] = [];
  let offset = 0;
  const take = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = offset;
    const match = pattern.exec(text);
    if (match) offset = pattern.lastIndex;
    return match;
  };

  while (offset < text.length) {
    if (take(SKIPPED)) continue;
    const place = formatLocation(lines.at(offset), process.cwd());
    const name = take(NAME)?.[1];
    if (name === undefined) {
      take(REST_OF_LINE);
      const hint = 'Write NAME=value, with a name of ASCII letters, digits and "_". Start a comment with "#".';
      warn({ code: 'INVALID_SYNTAX', message: `${place}: This line sets no variable, and was skipped.`, hint });
      continue;
    }
    const quoted = take(QUOTED)?.[1];
    const written = quoted ?? take(UNQUOTED)![0];
    const doubt = quoted === undefined && doubtAbout(written, text[offset] === '#');
    if (doubt) warn({ code: 'INVALID_SYNTAX', message: `${place}: ${doubt.problem}`, hint: doubt.hint });
    take(REST_OF_LINE);
    assignments.push({ name, value: parse(`V=${written}`).V!, isLiteral: /^\s*'.*'\s*$/s.test(written), place });
  }
  return assignments;
}

function doubtAbout(unquoted: string, isBeforeComment: boolean): { problem: string; hint: string } | undefined {
  const value = unquoted.trim();
  if (/^(['"`]).*\1$/s.test(value)) return undefined;
  if (/^['"`]/.test(value)) {
    const problem = 'The value does not end with the quote that it starts with, so that quote is part of it.';
    return { problem, hint: 'Close the quote, and put nothing but a comment after it.' };
  }
  if (/^[‘’“”„]/.test(value))
    return { problem: 'The value starts with a curly quote, which is part of it.', hint: 'Use straight quotes.' };
  if (isBeforeComment && !/\s$/.test(unquoted)) {
    const hint = 'Put the value in quotes to keep the "#", or a space before a comment.';
    return { problem: 'The value ends at its "#", which starts a comment.', hint };
  }
  return undefined;
}
