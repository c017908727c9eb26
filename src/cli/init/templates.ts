import { ENTRY_POINTS, type Roots } from './find-roots.js';

export const SERVICES_FILE = 'config/services.yaml';
export const SCHEMA_FILE = 'config/services.schema.json';

export function configText(kind: 'ts' | 'esm' | 'cjs'): string {
  const isCommonJs = kind === 'cjs';
  const type = kind === 'ts' ? ': { environment: string; debug: boolean }' : '';
  return `${isCommonJs ? "const { ContainerBuilder } = require('kiln-di');" : "import { ContainerBuilder } from 'kiln-di';"}

${isCommonJs ? 'module.exports =' : 'export default'} async function configure({ environment, debug }${type}) {
  // With importServices off, a build reads the services' source and runs none of it.
  const builder = new ContainerBuilder({ environment, debug, importServices: false });
  // Add compiler passes here. A bundle needs only its name under "extensions" in the services file.
  await builder.load('${SERVICES_FILE}');
  return builder;
}${isCommonJs ? ';' : ''}
`;
}

/** `roots` are class references from the project's root. */
export function servicesText({ roots, unwired }: Roots, ending: string, bundles: readonly string[]): string {
  const extensions = bundles.length > 0 ? `extensions: [${bundles.map((name) => `'${name}'`).join(', ')}]\n\n` : '';
  const entryOf = (root: string): string => {
    const reference = `.${root}`.replaceAll("'", "''");
    return `'${reference}': { public: true }`;
  };
  const entries = roots.map(entryOf);
  if (unwired.length > 0)
    entries.push(
      '# Autowiring alone cannot build these. Once one is public, `kiln lint` says what it lacks.',
      ...unwired.map((root) => `# ${entryOf(root)}`),
    );
  if (entries.length === 0) entries.push(`# ${entryOf(`./src/app.${ending}#App`)}`);
  return `# yaml-language-server: $schema=./services.schema.json

${extensions}parameters: {}

services:
  _defaults:
    autowire: true
    autoconfigure: true

  # Every exported class in src is a private service. Those that nothing uses are dropped.
  app:
    resource: ../src/
    exclude: ['../${ENTRY_POINTS}']

  # What the application gets from the container must be public.
${entries.map((entry) => `  ${entry}`).join('\n')}
`;
}

export function scriptsFor(dumpFile: string, importExtension: string | undefined): Record<string, string> {
  const dump = `kiln dump --out ${dumpFile}${importExtension ? ` --import-extension ${importExtension}` : ''}`;
  return {
    'kiln:dump': dump,
    'kiln:watch': `${dump} --watch`,
    'kiln:lint': 'kiln lint',
    'kiln:schema': `kiln schema --out ${SCHEMA_FILE}`,
  };
}
