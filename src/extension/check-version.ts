import { fail } from '../support/fault.js';
import type { SourceLocation } from '../support/source-location.js';

/** Refuses an extension that was written for other versions of Kiln. */
export function checkVersion(alias: string, range: string, location: SourceLocation): void {
  const { version } = require('../../package.json') as { version: string };
  const satisfies = require('semver/functions/satisfies') as typeof import('semver/functions/satisfies');
  if (satisfies(version, range, { includePrerelease: true })) return;
  const message = `Extension "${alias}" works with the versions ${JSON.stringify(range)} of kiln-di, and this is ${version}.`;
  fail('INVALID_EXTENSION', message, location, 'Upgrade whichever of the two is the older.');
}
