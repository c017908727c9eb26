import fs from 'node:fs';
import path from 'node:path';
import ts from '../../tools/typescript.js';
import { programOf } from '../support/programs.js';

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
  const program = programOf(files, options);
  const errors = [...program.getSyntacticDiagnostics(), ...program.getSemanticDiagnostics()];
  return ts.formatDiagnostics(errors, ts.createCompilerHost(options));
}
