import fs from 'node:fs';

export const CONFIG_FILES = ['ts', 'js', 'mjs', 'cjs', 'mts', 'cts'].map((ending) => `kiln.config.${ending}`);

/** What to build. Paths start at the working directory. */
export interface EntryOptions {
  readonly entry?: string;
  readonly env?: string;
  readonly debug?: boolean;
  /** When it is not given, a services file is read, and a config file decides for itself. */
  readonly importServices?: boolean;
  readonly exposePrivate?: boolean;
}

/** What the function of a config file is called with. */
export interface Settings {
  readonly environment: string;
  readonly debug: boolean;
}

export function settingsOf({ env, debug }: EntryOptions): Settings {
  const environment = env ?? (process.env.NODE_ENV || 'development');
  return { environment, debug: debug ?? !['production', 'prod'].includes(environment) };
}

export function findConfigFile(): string | undefined {
  return CONFIG_FILES.find((name) => fs.existsSync(name));
}
