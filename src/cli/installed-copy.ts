import { createRequire } from 'node:module';
import path from 'node:path';

/** The folder of the `kiln-di` that a module in the working directory would import. */
export function installedCopy(): string | undefined {
  try {
    return path.dirname(createRequire(path.resolve('kiln.config.js')).resolve('kiln-di/package.json'));
  } catch {
    return undefined;
  }
}
