#!/usr/bin/env node
import fs from 'node:fs';
import path from 'node:path';
import { IS_BUN_OR_DENO } from '../support/bun-or-deno.js';
import { installedCopy } from './installed-copy.js';

// Node 21, and 22 before 22.12, would fail much later, with advice to edit Kiln. Bun and Deno need no such feature.
if (!process.features.require_module && !IS_BUN_OR_DENO) {
  const { engines } = require('../../package.json') as { engines: { node: string } };
  console.error(`Kiln needs a Node that can require() an ES module: ${engines.node}. This is ${process.version}.`);
  process.exit(1);
}

// The project's config imports the project's copy of Kiln, and only that copy's command can see into all its objects.
const copy = installedCopy();
const inCopy = (file: string): string | undefined =>
  [copy && path.join(copy, file)].find((each) => each && fs.existsSync(each));
const theirs = inCopy('dist/cli/start.js') ?? inCopy('dist/cli/program.js');
(require(theirs ?? './start.js') as typeof import('./start.js')).main();
