import path from 'node:path';
import ts from '../../tools/typescript.js';
import { programOf } from '../support/programs.js';
import { ROOT } from '../support/project.js';

/** What a strict `tsc` says of files on disk, each error with its line of code. */
export function typeErrorsIn(
  dir: string,
  files: string[],
  options: ts.CompilerOptions = { module: ts.ModuleKind.NodeNext },
) {
  const program = programOf(
    files.map((file) => path.join(dir, file)),
    {
      ...{ strict: true, noUnusedLocals: true, noUnusedParameters: true, noUncheckedIndexedAccess: true },
      ...{ verbatimModuleSyntax: true, declaration: true, noEmit: true, target: ts.ScriptTarget.ES2022 },
      ...{ lib: ['lib.es2022.d.ts'], types: ['node'], typeRoots: [path.join(ROOT, 'node_modules/@types')] },
      ...options,
    },
  );
  const own = program.getSourceFiles().filter(({ fileName }) => !fileName.includes('node_modules'));
  return own
    .flatMap((file) => [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)])
    .map(({ file, start, messageText }) => {
      const line = file!.text.split('\n')[file!.getLineAndCharacterOfPosition(start!).line]!.trim();
      return `${line} <- ${ts.flattenDiagnosticMessageText(messageText, ' ')}`;
    });
}
