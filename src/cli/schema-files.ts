import path from 'node:path';
import { toDeclarations, toJsonSchema, toXsd, type DescribedExtension } from '../options/schema/index.js';
import type { Extension } from '../builder/extension.js';
import { namespaceOf } from '../extension/extension.js';

export const SCHEMA_NAME = /\.(?:json|xsd|d\.[cm]?ts)$/i;

/** The files of a schema by absolute path, in the format that the name of `out` asks for. */
export function schemaFiles(extensions: readonly Extension[], out: string): Map<string, string> {
  const file = path.resolve(out);
  const described = extensions.map((extension): DescribedExtension => {
    const { alias, configuration } = extension;
    return { alias, configuration, namespace: namespaceOf(extension) };
  });
  if (/\.xsd$/i.test(file))
    return new Map(Array.from(toXsd(described, file), ([name, text]) => [path.join(path.dirname(file), name), text]));
  if (/ts$/i.test(file)) return new Map([[file, toDeclarations(described)]]);
  const core = require('../../schema/services.schema.json') as object;
  return new Map([[file, `${JSON.stringify(toJsonSchema(described, core), null, 2)}\n`]]);
}
