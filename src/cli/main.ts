#!/usr/bin/env node
import fs from 'node:fs';
import path from 'node:path';

/** The project's config imports the project's copy of Kiln, and only that copy's command can see into its objects. */
function programFile(): string {
  const own = path.join(__dirname, 'program.js');
  try {
    const manifest = require.resolve('kiln-di/package.json', { paths: [process.cwd()] });
    const installed = path.join(path.dirname(manifest), 'dist/cli/program.js');
    return fs.existsSync(installed) ? installed : own;
  } catch {
    return own;
  }
}

(require(programFile()) as typeof import('./program.js')).main();
