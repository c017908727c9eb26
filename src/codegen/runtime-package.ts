import path from 'node:path';
import { manifestsAbove, needOf } from '../analysis/declared-packages.js';
import type { Project } from '../analysis/project.js';
import { fail, type Fault } from '../support/fault.js';
import type { Files, Manifest } from '../support/files.js';
import { RUNTIME_PACKAGE } from '../support/kiln-packages.js';
import { NOWHERE, SourceFile, type SourceLocation } from '../support/source-location.js';

/** The `dist/offer.json` of the package: the latest format that it reads, and the names that it exports. */
interface Offer {
  readonly format?: number;
  readonly exports?: readonly string[];
}

/** The `kiln-di-runtime` that a dump imports. */
export interface RuntimePackage {
  readonly installed: Manifest;
  /** Where the project lists it. */
  readonly location: SourceLocation;
}

/** None unless the project both lists it and has it. One that only a bundle brought may be gone once deployed. */
export function runtimePackageFor(
  { files }: Project,
  dump: string,
  warn?: (warning: Fault) => void,
): RuntimePackage | undefined {
  const file = files.realPath(dump);
  const location = placeListed(files, file);
  if (!location) return undefined;
  const manifest = files.inNodeModules(`${RUNTIME_PACKAGE}/package.json`, path.dirname(file));
  if (manifest !== undefined) return { installed: files.manifestOf(path.dirname(manifest))!, location };
  const message = `${RUNTIME_PACKAGE} is listed but not installed, so the dump imports kiln-di/runtime.`;
  warn?.({ code: 'FRAGILE_IMPORT', message, location, hint: "Install the project's dependencies, and dump again." });
  return undefined;
}

/** A project that ships `kiln-di`, and has the runtime only for development or in an outer workspace, stays on `kiln-di`. */
function placeListed(files: Files, dump: string): SourceLocation | undefined {
  for (const manifest of manifestsAbove(files, dump)) {
    const need = needOf(manifest, RUNTIME_PACKAGE);
    if (need !== 'production' && needOf(manifest, 'kiln-di') === 'production') return undefined;
    if (need === undefined) continue;
    const text = files.text(manifest.file)!;
    const at = text.indexOf(`"${RUNTIME_PACKAGE}"`);
    return at < 0 ? NOWHERE : new SourceFile(manifest.file, text).at(at);
  }
  return undefined;
}

/** `imports` are the names that a dump of this format takes from the runtime. */
export function assertCanRun(
  { files }: Project,
  { installed, location }: RuntimePackage,
  format: number,
  imports: readonly string[],
): void {
  const offer = offerIn(files.text(path.join(path.dirname(installed.file), 'dist/offer.json')));
  const missing = imports.filter((name) => !offer.exports?.includes(name));
  const lack =
    offer.format === undefined
      ? 'does not say which formats it reads'
      : offer.format < format
        ? `reads formats up to ${offer.format}, and the dump has format ${format}`
        : missing.length > 0 && `lacks ${missing.join(', ')}`;
  if (!lack) return;
  const { version } = require('../../package.json') as Manifest;
  fail(
    'RUNTIME_TOO_OLD',
    `${RUNTIME_PACKAGE} ${installed.version ?? ''} is too old for this dump: it ${lack}.`,
    location,
    `Install the ${RUNTIME_PACKAGE} that came with this kiln-di, ${version}.`,
  );
}

function offerIn(text = '{}'): Offer {
  try {
    return Object(JSON.parse(text)) as Offer;
  } catch {
    return {};
  }
}
