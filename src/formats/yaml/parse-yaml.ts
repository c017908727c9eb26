import type { Declarations, ParseOptions } from '../../model/declarations.js';
import type { SourceFile } from '../../support/source-location.js';
import { JsonReader } from '../json/json-syntax.js';
import { refuseCodeFence } from '../syntax/file-faults.js';
import { readDocument } from './read-document.js';

export function parseYaml(source: SourceFile, options: ParseOptions = {}): Declarations {
  refuseCodeFence(source);
  // JSON files come through this module too, and do not need the yaml package.
  const { readYamlSyntax } = require('./yaml-syntax.js') as typeof import('./yaml-syntax.js');
  return readDocument(source, (faults, comments) =>
    withoutVariables(() => readYamlSyntax(source, faults, options.comments ? comments : undefined)),
  );
}

export function parseJson(source: SourceFile, options: ParseOptions = {}): Declarations {
  refuseCodeFence(source);
  return readDocument(source, (faults, comments) =>
    new JsonReader(source, faults, options.comments ? comments : undefined).read(),
  );
}

/**
 * The library looks up LOG_TOKENS for every token, and the real `process.env` is slow. It also prints them all while that
 * or LOG_STREAM is set, and an application may have one for its own logs. No other code runs during a parse.
 */
function withoutVariables<T>(parse: () => T): T {
  const { env } = process;
  process.env = {};
  try {
    return parse();
  } finally {
    process.env = env;
  }
}
