#!/usr/bin/env node
import fs from 'node:fs';
import path from 'node:path';
import { installedCopy } from './installed-copy.js';

// The project's config imports the project's copy of Kiln, and only that copy's command can see into all its objects.
const copy = installedCopy();
const theirs = copy && path.join(copy, 'dist/cli/program.js');
(require(theirs && fs.existsSync(theirs) ? theirs : './program.js') as typeof import('./program.js')).main();
