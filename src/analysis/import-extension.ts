import fs from 'node:fs';
import path from 'node:path';
import { isDeclarationFile, isProjectCode, isTypeScript } from '../support/file-kinds.js';
import { GENERATED_HEADER } from '../support/generated-file.js';
import type { Project } from './project.js';

/** How TypeScript source ends the path of another TypeScript file. */
export type ImportExtension = 'js' | 'ts' | 'none';

/** As the project's own imports do; else as its tsconfig needs; else `js`. `modules` are those that the dump imports. */
export function importExtensionOf(project: Project, dump: string, modules: Iterable<string>): ImportExtension {
  const { disk, imports, resolver, tsconfigs } = project;
  const votes = { js: 0, ts: 0, none: 0 };
  const home = disk.packageOf(dump);
  for (const file of new Set([...modules, ...filesBeside(dump)])) {
    const isSource = isProjectCode(file) && isTypeScript(file) && !isDeclarationFile(file);
    if (!isSource || disk.packageOf(file) !== home || file === dump) continue;
    for (const specifier of imports.specifiersIn(file, readQuietly(file))) {
      const target = specifier.startsWith('.') ? resolver.resolve(specifier, file, 'import')?.module : undefined;
      // The dump may not be there yet, and must not vote once it is.
      if (target === undefined || target === dump || !/\.tsx?$/.test(target)) continue;
      votes[/\.tsx?$/.test(specifier) ? 'ts' : /\.jsx?$/.test(specifier) ? 'js' : 'none']++;
    }
  }
  const [most] = (['js', 'ts', 'none'] as const).toSorted((a, b) => votes[b] - votes[a]);
  if (tsconfigs.nearestTo(dump) === undefined) return votes[most!] > 0 ? most! : runsOnDeno(project) ? 'ts' : 'js';

  const { emitsCommonJs, followsNode } = require('./compiler-options.js') as typeof import('./compiler-options.js');
  const config = tsconfigs.ownerOf(dump);
  const { allowImportingTsExtensions, rewriteRelativeImportExtensions, noEmit } = config.options;
  const needsEndings = followsNode(config) && disk.statedFormat(dump) === 'esm';
  if (votes[most!] > 0 && !(most === 'none' && needsEndings)) return most!;
  if (allowImportingTsExtensions || rewriteRelativeImportExtensions) return 'ts';
  // With `noEmit` a bundler runs the code, and not all of them take `x.js` for `x.ts`. Nor does ts-node.
  const leavesEndingsOut = followsNode(config) ? false : noEmit === true || emitsCommonJs(config);
  return leavesEndingsOut ? 'none' : 'js';
}

function filesBeside(dump: string): string[] {
  const folder = path.dirname(dump);
  return fs.existsSync(folder) ? fs.readdirSync(folder).map((name) => path.join(folder, name)) : [];
}

/** A neighbour's vote is not worth a rebuild each time that the neighbour changes. */
function readQuietly(file: string): string {
  try {
    const text = fs.readFileSync(file, 'utf8');
    return text.startsWith(GENERATED_HEADER) ? '' : text;
  } catch {
    return '';
  }
}

function runsOnDeno({ disk, dir }: Project): boolean {
  return ['deno.json', 'deno.jsonc'].some((name) => disk.realFile(path.join(dir, name)) !== undefined);
}
