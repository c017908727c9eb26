import path from 'node:path';
import { ROOT } from '../support/project.js';
import { checkPrograms } from './checks-suite.js';

describe('TypeScript 7', () => checkPrograms(() => path.join(ROOT, 'node_modules/typescript/bin/tsc')));
