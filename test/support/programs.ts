import { processGlobals } from '../../src/support/outside-sandbox.js';
import ts from '../../tools/typescript.js';

const parsed = (processGlobals()[Symbol.for('kiln-tests/parsed')] ??= new Map()) as Map<string, ts.SourceFile>;

/** A host that parses each library once for the process. Parsing them for each program would take most of the time. */
export function sharingHost(options: ts.CompilerOptions): ts.CompilerHost {
  const host = ts.createCompilerHost(options);
  host.jsDocParsingMode = ts.JSDocParsingMode.ParseForTypeErrors;
  const parse = host.getSourceFile;
  const settings = ts.createDocumentRegistry().getKeyForCompilationSettings(options);
  host.getSourceFile = (file, ...rest) => {
    if (!/\/node_modules\/(@types|typescript|undici-types)\//.test(file)) return parse(file, ...rest);
    const key = `${settings} ${file}`;
    const source = parsed.get(key) ?? parse(file, ...rest);
    if (source) parsed.set(key, source);
    return source;
  };
  return host;
}

export function programOf(files: string[], options: ts.CompilerOptions): ts.Program {
  return ts.createProgram(files, options, sharingHost(options));
}
