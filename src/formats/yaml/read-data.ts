import type { Declarations } from '../../model/declarations.js';
import { fail } from '../../support/fault.js';
import { LIMITS } from '../../support/limits.js';
import { toValue } from '../../model/plain-value.js';
import type { SourceFile, SourceLocation } from '../../support/source-location.js';
import { isPlainObject } from '../../runtime/plain-data.js';
import { mapOrTag, type DataNode } from '../syntax/data-node.js';
import { tooDeep } from '../syntax/file-faults.js';
import { readDocument } from './read-document.js';

/** Reads plain data in the YAML vocabulary. Data has no positions, so all of it is located at the file's start. */
export function readData(data: unknown, source: SourceFile): Declarations {
  return readDocument(source, () => toNodes(data, source.at(0)));
}

function toNodes(data: unknown, location: SourceLocation): DataNode {
  // An object that is met again is what an alias is in YAML, and can blow up in the same way.
  const seen = new Set<unknown>();
  let repeated = 0;

  function toNode(input: unknown, depth: number): DataNode {
    if (!Array.isArray(input) && !isPlainObject(input)) {
      const value = toValue(input, location);
      return value.kind === 'literal' ? value : { kind: 'given', value, location };
    }
    if (depth >= LIMITS.nesting) tooDeep(location);
    if (seen.has(input)) repeated += Object.keys(input).length;
    if (repeated > LIMITS.aliasExpansion) {
      fail('LIMIT_EXCEEDED', `The data's shared objects expand to more than ${LIMITS.aliasExpansion} nodes.`, location);
    }
    seen.add(input);
    if (Array.isArray(input))
      return { kind: 'list', items: Array.from(input, (item) => toNode(item, depth + 1)), location };
    const entries = Object.entries(input).map(([key, item]) => ({ key, value: toNode(item, depth + 1), location }));
    return mapOrTag({ kind: 'map', entries, location });
  }

  return toNode(data, 0);
}
