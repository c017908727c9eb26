import fs from 'node:fs';
import path from 'node:path';
import { scriptHost } from '../builder/script-host.js';
import { writeAtomically } from '../cache/write-atomically.js';
import { optionsOf } from '../options/options-of.js';
import { settleText } from '../options/settle-text.js';
import { outlined } from '../options/standard/outline.js';
import { callSite } from '../support/call-site.js';
import type { Declarations } from '../model/declarations.js';
import { BuildError, fail, type Fault } from '../support/fault.js';
import { NOWHERE, SourceFile, type SourceLocation } from '../support/source-location.js';
import { outputFormatOf } from '../formats/printing/output-format.js';
import { cannotConvert, movePath, type PrintOptions } from '../formats/printing/print-context.js';
import { printTypeScript } from '../formats/script/print-typescript.js';
import { printXml } from '../formats/xml/print-xml.js';
import { printYaml } from '../formats/yaml/print-yaml.js';
import type { Extension } from '../builder/extension.js';
import { namespaceOf as namespaceOfExtension } from '../extension/extension.js';
import { importExtension } from '../loader/registrations.js';
import { takeTopLevelKeys } from '../loader/top-level-keys.js';
import { Formats } from '../loader/formats.js';
import { readSource } from '../formats/read-source.js';
import type { ScriptHost } from '../formats/script/configurator.js';
import { scriptComments } from '../formats/syntax/script-comments.js';
import { parseXml } from '../formats/xml/parse-xml.js';
import { parseYaml } from '../formats/yaml/parse-yaml.js';
import { isCode } from '../support/file-kinds.js';
import { Reflection } from '../execution/reflection.js';
import { relativeSpecifier } from '../support/relative-specifier.js';
import { exportPathOf, GLOBAL_MODULE } from '../model/code.js';

type NamedExtension = Pick<Extension, 'alias' | 'namespace' | 'configuration'>;

export interface ConvertOptions {
  /** They give the namespaces of their own choosing, and tell which of their options are strings. */
  readonly extensions?: readonly NamedExtension[];
}

const DEFAULT_NAMESPACE = namespaceOfExtension({ alias: '' });

/**
 * Writes what `file` says to `outFile`, in the format that its name asks for. Imported files are left as they are.
 * Gives the warnings about `file`, whose causes the output would hide.
 */
export async function convertFile(
  file: string,
  outFile: string,
  options: ConvertOptions = {},
): Promise<readonly Fault[]> {
  const [from, to] = [realPath(file), realPath(outFile)];
  const reflection = new Reflection({ projectDir: path.dirname(from) });
  const print = printerFor(to, reflection);
  if (from === to) cannotConvert('A file cannot be converted onto itself.', NOWHERE, 'Name another output file.');

  const extensions = [...(options.extensions ?? [])];
  const formats = new Formats(
    (script, at) => reflection.importConfig(script, at),
    convertingHost(extensions),
    reflection.project.files,
  );
  const declarations = await formats.read(from, NOWHERE, undefined, { comments: true });
  takeTopLevelKeys(declarations, (key) => extensions.some(({ alias }) => alias === key));
  for (const listed of [declarations, ...declarations.whens].flatMap(({ registrations }) => registrations))
    extensions.push((await importExtension(listed, reflection)) as NamedExtension);
  const written = isCode(from) ? scriptComments(readSource(from)) : declarations.comments;
  const schemaStillApplies = outputFormatOf(to) === 'yaml' && path.dirname(to) === path.dirname(from);
  const comments = written.filter(({ text }) => schemaStillApplies || !text.startsWith('yaml-language-server:'));

  const namespaceOf = (alias: string): string =>
    namespaceOfExtension(extensions.find((extension) => extension.alias === alias) ?? { alias });
  const aliasOf = (namespace: string): string | undefined =>
    extensions.find(({ alias }) => namespaceOf(alias) === namespace)?.alias ??
    (namespace.startsWith(DEFAULT_NAMESPACE) ? namespace.slice(DEFAULT_NAMESPACE.length) : undefined);
  const move = (relative: string, location: SourceLocation): string => {
    if (!relative.startsWith('%')) return movePath(relative, location.file || from, to);
    const start = declarations.parameters.find(({ name }) => relative.startsWith(`%${name}%`))?.value;
    const isAnchored = start?.kind === 'literal' && /^(?:%kernel\.project_dir%|%env\(|\/)/.test(String(start.value));
    if (isAnchored || path.dirname(from) === path.dirname(to)) return relative;
    const hint = 'Start the parameter with %kernel.project_dir%, or write the output beside this file.';
    return cannotConvert(`"${relative}" may be a relative path, which would lead elsewhere.`, location, hint);
  };
  for (const block of [declarations, ...declarations.whens]) {
    block.extensions.forEach(({ target, config, ...rest }, index) => {
      const alias = 'alias' in target ? target.alias : aliasOf(target.namespace);
      const tree = optionsOf(extensions.find((extension) => extension.alias === alias) ?? {});
      const settled = tree && settleText(config, outlined(tree.spec), rest.xml !== undefined, move);
      if (settled) block.extensions[index] = { ...rest, target, config: settled };
    });
  }
  const printWith = (referenceOf: PrintOptions['referenceOf']): string =>
    print({ ...declarations, comments }, { outFile: to, namespaceOf, aliasOf, referenceOf });

  // Tracing is quick only in one batch, so a first printing finds out what there is to trace.
  const given = new Map<unknown, SourceLocation>();
  let text = printWith((value, location) => `given#${given.set(value, location).size}`);
  if (given.size > 0) {
    await reflection.tracer.trace(
      Array.from(given, ([value, location]) => ({ code: reflection.codes.of(value), location })),
    );
    text = printWith((value, location) => referenceTo(value, location, to, reflection));
  }
  checkOutput(new SourceFile(to, text));
  writeAtomically(new Map([[to, text]]));
  return declarations.warnings;
}

function printerFor(
  outFile: string,
  reflection: Reflection,
): (declarations: Declarations, options: PrintOptions) => string {
  const format = outputFormatOf(outFile);
  if (format === 'yaml') return printYaml;
  if (format === 'xml') return printXml;
  if (format === undefined) {
    const hint = 'End its name with .yaml, .xml, .ts or .js.';
    fail(
      'UNKNOWN_FORMAT',
      `The format to write cannot be told from the name "${path.basename(outFile)}".`,
      undefined,
      hint,
    );
  }
  const commonJs =
    outFile.endsWith('.cjs') || (outFile.endsWith('.js') && reflection.project.files.statedFormat(outFile) !== 'esm');
  return (declarations, options) => printTypeScript(declarations, { ...options, commonJs });
}

/** With the links in the folders that exist followed, as Node follows them when it imports. */
function realPath(file: string): string {
  const whole = path.resolve(file);
  const folder = path.dirname(whole);
  if (folder === whole) return whole;
  return path.join(fs.existsSync(folder) ? fs.realpathSync(folder) : realPath(folder), path.basename(whole));
}

/** Adds the extensions that the file configures through their classes to `extensions`. */
function convertingHost(extensions: NamedExtension[]): ScriptHost {
  const refuse = (name: string): never => {
    const message = `The file reads config.${name}, so converting it would keep only one of its outcomes.`;
    return cannotConvert(
      message,
      callSite(),
      'Use config.when(), or the parameters kernel.environment and kernel.debug.',
    );
  };
  const host = scriptHost({ environment: undefined, debug: false });
  return {
    ...host,
    get environment(): never {
      return refuse('environment');
    },
    get debug(): never {
      return refuse('debug');
    },
    fluentFor(given, location) {
      const known = typeof given === 'function' ? extensions.find((extension) => extension instanceof given) : given;
      const extension = (known ?? new (given as new () => object)()) as NamedExtension;
      extensions.push(extension);
      return host.fluentFor(extension, location);
    },
  };
}

function referenceTo(value: unknown, location: SourceLocation, outFile: string, reflection: Reflection): string {
  const site = reflection.codes.of(value).site;
  const isFile = site !== undefined && path.isAbsolute(site.module);
  const specifier = site?.packageSpecifier ?? (isFile ? relativeSpecifier(site.module, outFile, false) : site?.module);
  if (!site || specifier === undefined || site.module === GLOBAL_MODULE) {
    const what = typeof value === 'function' && value.name ? `"${value.name}"` : 'This value';
    const hint = "Export it from a module, and import it or name it as './file.ts#Name'.";
    cannotConvert(`${what} is not known as the export of a module, so no other file can name it.`, location, hint);
  }
  return `${specifier}#${exportPathOf(site)}`;
}

/** TypeScript can say a few things that the loaders of YAML and XML refuse, such as a stack with tags. */
function checkOutput(output: SourceFile): void {
  const format = outputFormatOf(output.file);
  if (format === 'script') return;
  try {
    (format === 'xml' ? parseXml : parseYaml)(output);
  } catch (error) {
    if (!(error instanceof BuildError)) throw error;
    const faults = error.found.map((fault) => ({
      ...fault,
      code: 'CANNOT_CONVERT',
      message: `The output would not load, so it was not written. ${fault.message}`,
    }));
    throw new BuildError(faults);
  }
}
