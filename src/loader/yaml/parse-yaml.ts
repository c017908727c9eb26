import type { Declarations, ParseOptions } from '../../definition/declarations.js';
import type { SourceFile } from '../../definition/source-location.js';
import { JsonReader } from './json-syntax.js';
import { readDocument } from './read-document.js';

export function parseYaml(source: SourceFile, options: ParseOptions = {}): Declarations {
  // JSON files come through this module too, and do not need the yaml package.
  const { readYamlSyntax } = require('./yaml-syntax.js') as typeof import('./yaml-syntax.js');
  return readDocument(source, (faults, comments) =>
    withoutTracing(() => readYamlSyntax(source, faults, options.comments ? comments : undefined)),
  );
}

export function parseJson(source: SourceFile, options: ParseOptions = {}): Declarations {
  return readDocument(source, (faults, comments) =>
    new JsonReader(source, faults, options.comments ? comments : undefined).read(),
  );
}

/** The library prints every token while either variable is set, and an application may have one for its own logs. */
function withoutTracing<T>(parse: () => T): T {
  const hidden = ['LOG_STREAM', 'LOG_TOKENS'].flatMap((name) => {
    const value = process.env[name];
    return value ? [{ name, value }] : [];
  });
  for (const { name } of hidden) process.env[name] = '';
  try {
    return parse();
  } finally {
    for (const { name, value } of hidden) process.env[name] = value;
  }
}
