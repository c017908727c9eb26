import path from 'node:path';
import { KILN_ROOT } from './call-site.js';

export function isTypeScript(file: string): boolean {
  return /\.(?:[cm]?ts|tsx)$/.test(file);
}

export function isDeclarationFile(file: string): boolean {
  return /\.d\.[cm]?ts$/.test(file);
}

export function isCode(file: string): boolean {
  return /\.(?:[cm]?[jt]s|[jt]sx)$/.test(file);
}

/** A module that is no file, but a host's own: `node:fs`, `bun:sqlite`, `cloudflare:workers`. */
export function isHostModule(module: string): boolean {
  return /^(?!file:)[a-z][a-z\d+-]+:/.test(module);
}

export function isKilnFile(file: string): boolean {
  return file.startsWith(KILN_ROOT);
}

export function isInstalled(file: string): boolean {
  return /[\\/]node_modules[\\/]/.test(file);
}

/** One of the compiler's own `lib` files. */
export function isStandardLibrary(file: string): boolean {
  return /[\\/]@typescript[\\/][^\\/]+[\\/]lib[\\/]lib\.[^\\/]*$/.test(file);
}

/** Installed, and neither Kiln's own nor the compiler's. */
export function isOfPackage(file: string): boolean {
  return isInstalled(file) && !isKilnFile(file) && !isStandardLibrary(file);
}

/** Code that the user edits, which takes in linked workspace packages. */
export function isProjectCode(file: string): boolean {
  return isCode(file) && !isInstalled(file) && !isKilnFile(file);
}

/** Whether a specifier is a path, as against the name of a package or an alias. */
export function isPathSpecifier(specifier: string): boolean {
  return /^\.\.?(?:[\\/]|$)/.test(specifier) || path.isAbsolute(specifier);
}

/** The TypeScript sources, then the declaration file, that a JavaScript file name may stand for. */
export function typeScriptTwins(file: string): string[] {
  const match = /\.([cm]?)jsx?$/.exec(file);
  if (!match) return [];
  const stem = file.slice(0, match.index);
  const endings = match[1] ? [`.${match[1]}ts`, `.d.${match[1]}ts`] : ['.ts', '.tsx', '.d.ts'];
  return endings.map((ending) => stem + ending);
}
