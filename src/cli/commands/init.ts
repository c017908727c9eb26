import fs from 'node:fs';
import { findConfigFile } from '../../builder/entry-options.js';
import { writeAtomically, writeFailed } from '../../cache/write-atomically.js';
import type { Fault } from '../../support/fault.js';
import { addToManifest } from '../init/edit-manifest.js';
import { SETTINGS_FILE, settingsAdvice, settingsText } from '../init/editor-settings.js';
import { dumpFileFor } from '../init/dump-file.js';
import { findRoots } from '../init/find-roots.js';
import { runtimeSetUp, typeScriptAdvice } from '../init/installed-packages.js';
import { nextSteps } from '../init/next-steps.js';
import { survey, type Survey } from '../init/survey.js';
import { configText, SCHEMA_FILE, scriptsFor, SERVICES_FILE, servicesText } from '../init/templates.js';
import { toolsOf } from '../init/toolchains.js';
import { showStep, startProgress } from '../progress.js';
import { printFaults } from '../report.js';
import { buildersOf, extensionsOf } from '../salvage.js';
import { schemaFiles } from '../schema-files.js';
import { columns, stderr, stdout } from '../terminal.js';
import type { Extension } from '../../builder/extension.js';
import { installedBundles } from '../init/installed-bundles.js';

const NEW_MANIFEST = '{\n  "private": true\n}\n';

export async function run(options: { quiet?: boolean }): Promise<number> {
  const project = survey();
  const tools = toolsOf(project);
  const ending = project.isTypeScript ? 'ts' : 'js';
  const dumpFile = dumpFileFor(project);
  const ownConfig = findConfigFile();
  const files = new Map<string, string>();
  const report: string[][] = [];
  const create = async (file: string, make: () => string | Promise<string>): Promise<void> => {
    const exists = fs.lstatSync(file, { throwIfNoEntry: false }) !== undefined;
    if (!exists) files.set(file, await make());
    report.push([exists ? 'kept' : 'created', file]);
  };
  let faults: readonly Fault[] = [];
  let bundles = new Map<string, Extension>();
  startProgress(options);

  const [configFile, kind] = configFor(project);
  await create(ownConfig ?? configFile, () => configText(kind));
  // A config of the user's own would not load a new services file.
  if (!ownConfig || fs.existsSync(SERVICES_FILE)) {
    await create(SERVICES_FILE, async () => {
      makeFolder('src');
      showStep('Reading the classes');
      bundles = await installedBundles(project.dependencies);
      const found = await findRoots([...bundles.values()]);
      ({ faults } = found);
      return servicesText(found, ending, [...bundles.keys()]);
    });
  }
  await create(SCHEMA_FILE, async () => {
    const entry = ownConfig ?? (fs.existsSync(SERVICES_FILE) ? SERVICES_FILE : undefined);
    const extensions = entry
      ? extensionsOf(await buildersOf({ ...options, entry, importServices: false }))
      : [...bundles.values()];
    return [...schemaFiles(extensions, SCHEMA_FILE).values()][0]!;
  });
  await create(SETTINGS_FILE, settingsText);

  const scripts = Object.entries(scriptsFor(dumpFile, tools.toolchain.importExtension)).filter(
    ([name]) => !Object.hasOwn(project.scripts, name),
  );
  const runtime = runtimeSetUp();
  const additions: string[] = [];
  const add = (section: 'scripts' | 'dependencies', entries: Readonly<Record<string, string>> = {}): void => {
    if (Object.keys(entries).length === 0) return;
    const text = files.get('package.json') ?? project.manifest ?? NEW_MANIFEST;
    files.set('package.json', addToManifest(text, section, entries));
    additions.push(`the ${section} ${Object.keys(entries).join(', ')}`);
  };
  add('scripts', Object.fromEntries(scripts));
  add('dependencies', runtime.dependencies);
  const added = additions.length > 0 ? `, with ${additions.join(' and ')}` : '';
  report.push([project.manifest === undefined ? 'created' : added ? 'changed' : 'kept', `package.json${added}`]);

  writeAtomically(files);
  stdout.line(columns(report).join('\n'));
  stdout.line(`\n${files.size > 0 ? nextSteps(project, tools, dumpFile) : 'The project is already set up.'}`);
  for (const advice of [runtime.advice, settingsAdvice(), project.isTypeScript && typeScriptAdvice()])
    if (advice) stdout.line(`\n${advice}`);
  if (faults.length > 0) {
    stderr.line(`\nSome of src cannot be read. Mend it, or add it to "exclude" in ${SERVICES_FILE}.\n`);
    printFaults(faults, 'warning');
  }
  return 0;
}

function configFor({ isTypeScript, isEsm, refusesRootFiles }: Survey): [file: string, kind: 'ts' | 'esm' | 'cjs'] {
  if (isTypeScript) return refusesRootFiles ? ['kiln.config.mjs', 'esm'] : ['kiln.config.ts', 'ts'];
  return ['kiln.config.js', isEsm ? 'esm' : 'cjs'];
}

function makeFolder(folder: string): void {
  try {
    fs.mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw writeFailed(folder, error);
  }
}
