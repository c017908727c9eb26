import path from 'node:path';
import { cachedFolder, npmInstall } from '../support/packed.js';
import { ROOT } from '../support/project.js';
import { checkPrograms } from './checks-suite.js';

describe('TypeScript 6', () => checkPrograms(() => path.join(ROOT, 'tools/node_modules/typescript/lib/tsc.js')));

describe('TypeScript 5.4', () =>
  checkPrograms(() => {
    const home = cachedFolder('typescript-5.4', (folder) => npmInstall(folder, 'typescript@5.4.5'));
    return path.join(home, 'node_modules/typescript/lib/tsc.js');
  }));
