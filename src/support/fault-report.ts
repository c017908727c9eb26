import fs from 'node:fs';
import path from 'node:path';
import { formatChain } from '../runtime/chain.js';
import type { Fault } from './fault.js';
import { SourceFile, sourceOf, type SourceLocation } from './source-location.js';

const MOST_FAULTS_SHOWN = 100;
const EXCERPT_WIDTH = 160;

export function formatFaults(faults: readonly Fault[], baseDir: string): string {
  const shown = faults.slice(0, MOST_FAULTS_SHOWN).map((fault) => formatFault(fault, baseDir));
  if (faults.length > shown.length) shown.push(`... and ${faults.length - shown.length} more.`);
  if (faults.length > 1) shown.push(`${faults.length} faults in all.`);
  return shown.join('\n\n');
}

export function formatFault({ message, location, chain, hint }: Fault, baseDir: string): string {
  const lines = location?.file ? [`${formatLocation(location, baseDir)}: ${message}`, ...excerpt(location)] : [message];
  if (chain && chain.length > 1) lines.push(`  Needed by: ${formatChain(chain)}`);
  if (hint) lines.push(...hint.split('\n').map((line) => `  ${line}`));
  return lines.join('\n');
}

export function formatLocation({ file, line, column }: SourceLocation, baseDir: string): string {
  return `${displayPath(file, baseDir)}:${line}:${column}`;
}

/** Relative with forward slashes when inside `baseDir`, else as it is. */
export function displayPath(file: string, baseDir: string): string {
  const relative = path.relative(baseDir, file);
  const outside = relative.split(path.sep)[0] === '..' || path.isAbsolute(relative);
  return outside ? file : relative.replaceAll(path.sep, '/');
}

function excerpt(location: SourceLocation): string[] {
  const text = (sourceOf(location) ?? readSource(location.file))?.lineText(location.line);
  if (!text?.trim()) return [];
  const start = location.column > EXCERPT_WIDTH ? location.column - EXCERPT_WIDTH / 2 : 0;
  const shown = text.slice(start, start + EXCERPT_WIDTH).replace(/\p{Cc}/gu, ' ');
  const number = String(location.line);
  const indent = ' '.repeat(Math.max(0, location.column - 1 - start));
  return [`  ${number} | ${shown}`, `  ${' '.repeat(number.length)} | ${indent}^`];
}

function readSource(file: string): SourceFile | undefined {
  try {
    return new SourceFile(file, fs.readFileSync(file, 'utf8'));
  } catch {
    return undefined;
  }
}
