import fs from 'node:fs';
import type { ContainerBuilder } from '../builder/container-builder.js';
import { findConfigFile, type EntryOptions } from '../builder/entry-options.js';
import { Entry } from '../builder/entry.js';
import { showStep, startProgress } from './progress.js';

export { findConfigFile };
export { compiledOf } from '../builder/render-dump.js';

/** What every command that builds is told. */
export interface CommandOptions extends EntryOptions {
  readonly quiet?: boolean;
}

/** An entry that shows its progress on the terminal. */
export class CommandEntry extends Entry {
  constructor(private readonly command: CommandOptions) {
    super(command);
  }

  override async open(): Promise<ContainerBuilder> {
    startProgress(this.command);
    const builder = await super.open();
    showStep('Compiling');
    return builder;
  }
}

/** Tells the entry from the id or alias in `kiln debug [entry] [id]`, where either may be left out or come first. */
export function entryAndName(first: string | undefined, second: string | undefined): { entry?: string; name?: string } {
  if (first === undefined) return {};
  if (second === undefined)
    return isEntry(first) || (!findConfigFile() && (fs.existsSync(first) || first.includes('.')))
      ? { entry: first }
      : { name: first };
  return isEntry(second) && !isEntry(first) ? { entry: second, name: first } : { entry: first, name: second };
}

/** A bare word is never a path, since ids and aliases are often named as folders are. */
function isEntry(word: string): boolean {
  return (
    /[./\\]/.test(word) &&
    (fs.existsSync(word) || /^[^#]*[/\\][^#]*(?:\*|\.(?:ya?ml|xml|json|[cm]?[jt]s)$)/i.test(word))
  );
}
