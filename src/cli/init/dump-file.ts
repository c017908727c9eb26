import path from 'node:path';
import { Project } from '../../analysis/project.js';
import { importExtensionOf } from '../../codegen/import-extension.js';
import { matchFiles } from '../../support/glob.js';
import type { Survey } from './survey.js';
import type { Toolchain } from './toolchains.js';

const DUMP = 'container.gen';

/** A bundler takes ES modules from a package with no `type`, where a `.js` dump would be CommonJS. */
export function dumpFileFor({ isTypeScript, isEsm }: Survey): string {
  if (isTypeScript) return `src/${DUMP}.ts`;
  const project = new Project('.');
  const needsEnding = !isEsm && sourcesEndingIn('js,jsx,mjs').some((file) => project.isWrittenAsEsm(file));
  return `src/${DUMP}.${needsEnding ? 'mjs' : 'js'}`;
}

/** How a file in `src` imports the dump. In TypeScript, it ends the path as the dump ends those of its own imports. */
export function importLine({ isEsm }: Survey, { importExtension }: Toolchain, dumpFile: string): string {
  const own = path.extname(dumpFile).slice(1);
  if (own === 'js' && !isEsm) return `const { createContainer } = require('./${DUMP}.js');`;
  const ending =
    own === 'ts'
      ? (importExtension ??
        importExtensionOf(new Project('.'), path.resolve(dumpFile), sourcesEndingIn('ts,tsx,mts,cts')))
      : own;
  return `import { createContainer } from './${DUMP}${ending === 'none' ? '' : `.${ending}`}';`;
}

function sourcesEndingIn(endings: string): string[] {
  return matchFiles(path.resolve('src'), `**/*.{${endings}}`, ['**/*.gen.*']);
}
