import path from 'node:path';
import { fail } from '../support/fault.js';

export function assertDumpName(file: string): void {
  if (/(?<!\.d)\.[cm]?[jt]s$/.test(file)) return;
  fail(
    'INVALID_OUTPUT',
    `Cannot dump to "${path.basename(file)}".`,
    undefined,
    'Use a name that ends in .ts, .mjs, .cjs or .js.',
  );
}
