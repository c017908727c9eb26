import { SourceMap, type SourceMapPayload } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { Files } from '../support/files.js';
import { quietly } from '../support/quietly.js';
import type { SourceLocation } from '../support/source-location.js';

export interface Written {
  readonly place: SourceLocation;
  /** All of that file. */
  readonly text: string | undefined;
}

const MAP_COMMENT = /^\/\/# sourceMappingURL=(\S+)\s*$/gm;
const INLINE_MAP = /^data:[^,]*;base64,/;

/** What a place in compiled JavaScript was compiled from, by its source map. Node itself uses maps only when told to. */
export function originalOf({ file, line, column }: SourceLocation, files: Files): Written | undefined {
  const link = [...(files.read(file) ?? '').matchAll(MAP_COMMENT)].at(-1)?.[1];
  if (link === undefined) return undefined;
  // A map that is broken, or that is no file, is as good as none.
  return quietly(() => {
    const isInline = INLINE_MAP.test(link);
    const url = new URL(isInline ? '' : link, pathToFileURL(file));
    const json = isInline
      ? Buffer.from(link.replace(INLINE_MAP, ''), 'base64').toString()
      : files.read(fileURLToPath(url));
    const payload = JSON.parse(json ?? '') as SourceMapPayload;
    const entry = new SourceMap(payload).findEntry(line - 1, column - 1);
    if (!('originalSource' in entry)) return undefined;
    const source = fileURLToPath(new URL((payload.sourceRoot ?? '') + entry.originalSource, url));
    return {
      place: { file: source, line: entry.originalLine + 1, column: entry.originalColumn + 1 },
      text: payload.sourcesContent?.[payload.sources.indexOf(entry.originalSource)] ?? files.read(source),
    };
  });
}
