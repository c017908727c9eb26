import fs from 'node:fs';
import path from 'node:path';
import ts from '../../tools/typescript.js';

/** Parsing the standard library and Kiln's declarations again for each page would take most of the time. */
const libraries = new Map<string, ts.SourceFile | undefined>();

/** The type errors of some files and of what they import, each under its nearest tsconfig.json. */
export function typeErrors(files: string[]): string {
  const configOf = (file: string) => ts.findConfigFile(path.dirname(file), fs.existsSync)!;
  return [...new Set(files.map(configOf))]
    .map((config) =>
      errorsUnder(
        config,
        files.filter((file) => configOf(file) === config),
      ),
    )
    .join('');
}

function errorsUnder(configFile: string, files: string[]): string {
  const { config } = ts.readConfigFile(configFile, ts.sys.readFile);
  const parsed = ts.parseJsonConfigFileContent(config, ts.sys, path.dirname(configFile), {}, configFile);
  const options = { ...parsed.options, strict: true, noEmit: true, skipLibCheck: true, rootDir: undefined };
  const host = ts.createCompilerHost(options);
  const read = host.getSourceFile;
  host.getSourceFile = (file, ...rest) => {
    if (!file.includes('/node_modules/')) return read(file, ...rest);
    if (!libraries.has(file)) libraries.set(file, read(file, ...rest));
    return libraries.get(file);
  };
  const program = ts.createProgram(files, options, host);
  return ts.formatDiagnostics([...program.getSyntacticDiagnostics(), ...program.getSemanticDiagnostics()], host);
}
