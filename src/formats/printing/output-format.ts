export type OutputFormat = 'yaml' | 'xml' | 'script';

/** The format that the name of a file asks for. Node knows a script only by an ending in lower case. */
export function outputFormatOf(file: string): OutputFormat | undefined {
  if (/\.ya?ml$/i.test(file)) return 'yaml';
  if (/\.xml$/i.test(file)) return 'xml';
  return /(?<!\.d)\.[cm]?[jt]s$/.test(file) ? 'script' : undefined;
}
