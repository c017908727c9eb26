import type { SourceFile } from 'typescript/ast';
import { atOnce } from './batches.js';
import { compiler } from './compiler.js';

/** Parses text that need not be whole, nor be a file's own. */
export function withTree<T>(file: string, text: string, read: (tree: SourceFile) => T): T {
  return atOnce(() => {
    const parsed = compiler().createSourceFile(file, text);
    try {
      return read(parsed.sourceFile);
    } finally {
      parsed.dispose();
    }
  });
}
