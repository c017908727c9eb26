import { ParameterResolver } from '../model/parameter-resolver.js';
import type { SourceLocation } from '../support/source-location.js';
import { readPattern, type FilePattern } from './file-pattern.js';
import type { LoadTarget } from './load-target.js';

/** Finds what an import or a scan names. It may hold parameters, unless its percent signs are really in the path. */
export function locate(written: string, directory: string, location: SourceLocation, target: LoadTarget): FilePattern {
  let found = readPattern(written, directory, target.files);
  if (written.includes('%') && (found.kind === 'missing' || (found.kind === 'glob' && found.pattern.includes('%')))) {
    const parameters = new ParameterResolver(target.registry.parameters, target.projectDir);
    found = readPattern(parameters.text(written, location, `The path "${written}"`), directory, target.files);
  }
  if (found.kind === 'missing') target.track({ kind: 'existence', path: found.path });
  return found;
}
