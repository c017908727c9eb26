import path from 'node:path';
import ts from '../../tools/typescript.js';
import { sharingHost } from './programs.js';

const ROOT = path.join(__dirname, '../..');
/** Never on disk. Inside the package, so that `@types/node` is found. */
const FOLDER = path.join(ROOT, 'test/snippets').replaceAll(path.sep, '/');

/**
 * Type-checks files that exist only in memory, in one strict program in which `kiln-di` is the source of this package.
 * Returns the errors by file name, each as `line: message`. Mark what must not compile with `@ts-expect-error`.
 */
export function typeCheck(files: Record<string, string>, options: ts.CompilerOptions = {}): Record<string, string[]> {
  const program = createProgram(files, options);
  const errorsIn = (name: string) => {
    const file = program.getSourceFile(`${FOLDER}/${name}`);
    return [
      ...program.getOptionsDiagnostics(),
      ...program.getSyntacticDiagnostics(file),
      ...program.getSemanticDiagnostics(file),
    ].map(describeError);
  };
  return Object.fromEntries(Object.keys(files).map((name) => [name, errorsIn(name)]));
}

/** The `.d.ts` text that a package would publish for one file. */
export function declarationsOf(source: string): string {
  const program = createProgram(
    { 'index.ts': source },
    { noEmit: false, declaration: true, emitDeclarationOnly: true },
  );
  let text = '';
  const { diagnostics } = program.emit(program.getSourceFile(`${FOLDER}/index.ts`), (_, written) => (text = written));
  if (diagnostics.length > 0) throw new Error(diagnostics.map(describeError).join('\n'));
  return text;
}

/** Declares `same<A, B>(true)`, which compiles only if the two types are the same. */
export const SAME = `
type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function same<A, B>(proof: Same<A, B>): void;
`;

function createProgram(files: Record<string, string>, overrides: ts.CompilerOptions): ts.Program {
  const options: ts.CompilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: false,
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.Node20,
    lib: ['lib.es2023.d.ts', 'lib.esnext.disposable.d.ts'],
    types: ['node'],
    typeRoots: [path.join(ROOT, 'node_modules/@types')],
    paths: {
      'kiln-di': [path.join(ROOT, 'src/index.ts')],
      'kiln-di/runtime': [path.join(ROOT, 'src/runtime/index.ts')],
      'kiln-di/decorators': [path.join(ROOT, 'src/decorators/index.ts')],
    },
    ...overrides,
  };
  const texts = new Map(Object.entries(files).map(([name, text]) => [`${FOLDER}/${name}`, text]));
  const host = sharingHost(options);
  host.readFile = (file) => texts.get(file) ?? ts.sys.readFile(file);
  host.fileExists = (file) => texts.has(file) || ts.sys.fileExists(file);
  host.directoryExists = (folder) => folder.startsWith(FOLDER) || ts.sys.directoryExists(folder);
  return ts.createProgram([...texts.keys()], options, host);
}

function describeError({ file, start, messageText }: ts.Diagnostic): string {
  const line = file && start !== undefined ? file.getLineAndCharacterOfPosition(start).line + 1 : 0;
  return `${line}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`;
}
