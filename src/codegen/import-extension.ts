import path from 'node:path';
import { isDeclarationFile, isProjectCode, isTypeScript } from '../support/file-kinds.js';
import { GENERATED_HEADER } from '../support/generated-file.js';
import type { Project } from '../analysis/project.js';

/** How TypeScript source ends the path of another TypeScript file. */
export type ImportExtension = 'js' | 'ts' | 'none';

type Tally = Record<ImportExtension, number>;

const ENDINGS = ['js', 'ts', 'none'] as const;

/** As the project's own imports do; else as its tsconfig needs; else `js`. `modules` are those that the dump imports. */
export function importExtensionOf(project: Project, dump: string, modules: Iterable<string>): ImportExtension {
  const { files, tsconfigs } = project;
  const most = usualEnding(project, dump, modules) ?? usualEnding(project, dump, neighboursOf(project, dump));
  if (tsconfigs.nearestTo(dump) === undefined) return most ?? (runsOnDeno(project) ? 'ts' : 'js');

  const { emitsCommonJs, followsNode } =
    require('../analysis/compiler-options.js') as typeof import('../analysis/compiler-options.js');
  const config = tsconfigs.ownerOf(dump);
  const { allowImportingTsExtensions, rewriteRelativeImportExtensions, noEmit } = config.options;
  const needsEndings = followsNode(config) && files.statedFormat(dump) === 'esm';
  if (most && !(most === 'none' && needsEndings)) return most;
  if (allowImportingTsExtensions || rewriteRelativeImportExtensions) return 'ts';
  // With `noEmit` a bundler runs the code, and not all of them take `x.js` for `x.ts`. Nor does ts-node.
  const leavesEndingsOut = followsNode(config) ? false : noEmit === true || emitsCommonJs(config);
  return leavesEndingsOut ? 'none' : 'js';
}

/** They are asked last, since the build then depends on each of them. */
function neighboursOf({ files, searches }: Project, dump: string): string[] {
  const search = {
    kind: 'glob',
    base: path.dirname(dump),
    pattern: '*.{ts,tsx,mts,cts}',
    exclude: ['*.gen.*'],
  } as const;
  searches.push(search);
  return files.match(search.base, search.pattern, search.exclude);
}

/** The ending that most imports have. A search bounds what each can still get, so few files are parsed. */
function usualEnding(project: Project, dump: string, candidates: Iterable<string>): ImportExtension | undefined {
  const { files, imports, resolver } = project;
  const isRelative = (specifier: string): boolean => specifier.startsWith('.');
  const voters = [...candidates].flatMap((file) => {
    const isSource = isProjectCode(file) && isTypeScript(file) && !isDeclarationFile(file) && file !== dump;
    const text = isSource && files.packageOf(file) === files.packageOf(dump) ? (files.text(file) ?? '') : '';
    const found = text.startsWith(GENERATED_HEADER) ? [] : imports.specifiersIn(file, text).filter(isRelative);
    return found.length > 0 ? { file, found } : [];
  });
  const [votes, left] = [0, 1].map(() => ({ js: 0, ts: 0, none: 0 })) as [Tally, Tally];
  for (const specifier of voters.flatMap(({ found }) => found)) left[endingOf(specifier)]++;
  const leader = (): ImportExtension => ENDINGS.toSorted((a, b) => votes[b] - votes[a])[0]!;
  for (const { file, found } of voters) {
    if (ENDINGS.every((each) => each === leader() || votes[each] + left[each] < votes[leader()])) break;
    for (const specifier of found) left[endingOf(specifier)]--;
    const written = project.keep(file, 'specifiers', () => project.syntaxOf(file).imports);
    for (const specifier of written.filter(isRelative)) {
      const target = resolver.resolve(specifier, file, 'import')?.module ?? dump;
      // The dump may not be there yet, and must not vote once it is.
      if (target !== dump && /\.tsx?$/.test(target)) votes[endingOf(specifier)]++;
    }
  }
  return votes[leader()] > 0 ? leader() : undefined;
}

function endingOf(specifier: string): ImportExtension {
  return /\.tsx?$/.test(specifier) ? 'ts' : /\.jsx?$/.test(specifier) ? 'js' : 'none';
}

function runsOnDeno({ files, dir }: Project): boolean {
  return ['deno.json', 'deno.jsonc'].some((name) => files.realFile(path.join(dir, name)) !== undefined);
}
