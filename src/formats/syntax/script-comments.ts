import type { File } from '@babel/types';
import type { Comment } from '../../model/declarations.js';
import type { SourceFile } from '../../support/source-location.js';

/** These speak to the tools of one format, and would mean nothing in another. */
const DIRECTIVE = /^\s*(?:@ts-|eslint-|prettier-ignore|\/ ?<reference)/;

export function parseScript(source: SourceFile): File {
  const { parse } = require('@babel/parser') as typeof import('@babel/parser');
  return parse(source.text, {
    sourceType: 'unambiguous',
    errorRecovery: true,
    attachComment: false,
    plugins: ['typescript', 'decorators', 'decoratorAutoAccessors'],
  });
}

/** The comments of a TypeScript or JavaScript file. */
export function scriptComments(source: SourceFile): Comment[] {
  return (parseScript(source).comments ?? [])
    .filter(({ value }) => !DIRECTIVE.test(value))
    .map(({ type, value, start }) => ({
      text: type === 'CommentLine' ? value.replace(/^ /, '') : value.replace(/^[ \t]*\*? ?/gm, '').trim(),
      location: source.at(start!),
    }));
}
