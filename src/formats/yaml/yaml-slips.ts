import type { SourceLocation } from '../../support/source-location.js';
import type { DataEntry } from '../syntax/data-node.js';
import { quoteText, type FileFaults } from '../syntax/file-faults.js';

// Slips of the hand that are valid YAML, and so mean something else without a word from the library.

/** `port:25`, but not a URL, a Windows path or an export of Node such as `node:events#EventEmitter`. */
const UNSPACED_ENTRY = /^(?!node:\S+#)([^\s:]+):(?!\/\/|\\)(\S.*)$/s;

/** What to write in place of text that looks like an entry of a map with no space after its colon. */
export function missingSpaceHint(text: string): string | undefined {
  const [, key, value] = UNSPACED_ENTRY.exec(text) ?? [];
  return key === undefined ? undefined : `Put a space after the colon: ${quoteText(`${key}: ${value}`)}.`;
}

/** A map of nothing but keys, such as `{ ./a.ts#A, ./b.ts#B }`, is a set. Beside values, a lone key is a slip. */
export function warnOfLoneKeys(entries: readonly DataEntry[], faults: FileFaults): void {
  let hasValues: boolean | undefined;
  for (const { key, lone, location } of entries) {
    if (!lone) continue;
    hasValues ??= entries.some((entry) => !entry.lone);
    const spaceHint = missingSpaceHint(key);
    if (!spaceHint && !hasValues && !/[\s=]/.test(key)) continue;
    const hint =
      spaceHint ?? 'Write "key: value", and put text that holds a comma in quotes. For null, write "key: ~".';
    faults.warn('INVALID_SYNTAX', `${quoteText(key)} is read as a key whose value is null.`, location, hint);
  }
}

/** Lines without quotes are folded into one text, so a block in which no colon has its space is no map. */
export function warnOfFoldedMap(written: string, location: SourceLocation, faults: FileFaults): void {
  const hints = written.split(/[\r\n]+/).map((line) => missingSpaceHint(line.trim()));
  if (hints.length > 1 && !hints.includes(undefined))
    faults.warn('INVALID_SYNTAX', 'These lines are read as one text, not as a map.', location, hints[0]!);
}
