import { isDeclarationFile, isTypeScript } from '../support/file-kinds.js';
import type { Project } from './project.js';
import type { Tsconfig } from './tsconfig.js';

/** Where to look for declarations in a project with no tsconfig. */
export const LOOSE_DECLARATIONS = { pattern: '{,*/,*/*/,*/*/*/}*.d.ts', exclude: ['**/node_modules/**'] };

const DECLARES_ELSEWHERE = /\bdeclare\s+(?:global\b|module\s*['"]|\/[*/])|^\/\/\/\s*<reference/m;
const IS_MODULE = /^\s*(?:import|export)\b/m;

const found = new WeakMap<Project, Map<Tsconfig, string[]>>();

/**
 * The project's files that declare something for other files, and that nothing need import. The rest of what a tsconfig
 * includes, such as thousands of tests, stays out of the program.
 */
export function ambientFilesOf(project: Project, config: Tsconfig): string[] {
  const known = found.get(project) ?? found.set(project, new Map()).get(project)!;
  if (!known.has(config)) {
    const { pattern, exclude } = LOOSE_DECLARATIONS;
    const files = config.file === undefined ? project.files.match(project.dir, pattern, exclude) : [...config.files];
    known.set(
      config,
      files.filter(isTypeScript).filter((file) => mayBeAmbient(file, project.files.peek(file))),
    );
  }
  return known.get(config)!;
}

/** One too many does no harm, since tsc reads them all. */
function mayBeAmbient(file: string, text = ''): boolean {
  if (DECLARES_ELSEWHERE.test(text)) return true;
  const before = text.slice(0, IS_MODULE.exec(text)?.index);
  const mayBeInText = before.lastIndexOf('/*') > before.lastIndexOf('*/') || before.includes('`');
  const mayBeScript = before === text || mayBeInText;
  return mayBeScript && (isDeclarationFile(file) || /(?:^|\*\/\s*)(?:interface|type|declare)\s/m.test(text));
}
