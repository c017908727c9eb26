import type { XmlFragment } from '../definition/declarations.js';
import { fail, Faults, messageOf, type Fault } from '../definition/fault.js';
import { splitPlaceholders } from '../definition/placeholder-text.js';
import type { SourceLocation } from '../definition/source-location.js';
import { toDocument, type CheckedElement } from './xsd-document.js';
import { readSchemas, type SchemaSet } from './xsd-sources.js';

export interface XsdCheck {
  /** A path or a file URL. */
  readonly xsd: string | URL;
  readonly alias: string;
  readonly fragments: readonly XmlFragment[];
}

/** One message of xmllint. */
interface Report {
  readonly fileName: string;
  readonly line: number;
  readonly isWarning: boolean;
  readonly text: string;
}

const ONE_GIBIBYTE = 16_384;
/** File names are passed on the stack of the WebAssembly module, which a few thousand overflow. */
const BLOCKS_PER_BATCH = 1_000;

/** Checks each extension's XML blocks against its XSD, with libxml2. An extension with no blocks costs nothing. */
export async function validateXsd(checks: readonly XsdCheck[]): Promise<Fault[]> {
  const faults = new Faults();
  for (const check of checks) {
    try {
      for (let start = 0; start < check.fragments.length; start += BLOCKS_PER_BATCH) {
        await runCheck({ ...check, fragments: check.fragments.slice(start, start + BLOCKS_PER_BATCH) }, faults);
      }
    } catch (error) {
      faults.absorb(error);
    }
  }
  return faults.all;
}

async function runCheck({ xsd, alias, fragments }: XsdCheck, faults: Faults): Promise<void> {
  const owner = `The XSD of extension "${alias}"`;
  const firstBlock = startOf(fragments[0]!);
  const schemas = readSchemas(xsd, owner, firstBlock);
  const blocks = fragments.map((fragment, index) => ({
    fragment,
    fileName: `block-${index}.xml`,
    ...toDocument(fragment),
  }));
  const { validateXML } = require('xmllint-wasm') as typeof import('xmllint-wasm');
  const [main, ...preload] = schemas.files.map(({ fileName, contents }) => ({ fileName, contents }));
  const { valid, rawOutput } = await validateXML({
    xml: blocks.map(({ fileName, xml }) => ({ fileName, contents: xml })),
    schema: main!,
    preload,
    maxMemoryPages: ONE_GIBIBYTE,
    modifyArguments: (args) => ['--nonet', '--huge', ...args],
  }).catch((error) => refuseSchema(messageOf(error), schemas, owner, firstBlock));
  if (valid) return;

  const reports = reportsIn(rawOutput).filter(({ fileName }) => fileName.endsWith('.xml'));
  if (reports.length === 0) refuseSchema(rawOutput, schemas, owner, firstBlock);
  const blocksByName = new Map(blocks.map((block) => [block.fileName, block]));
  for (const { fileName, line, isWarning, text } of reports) {
    const block = blocksByName.get(fileName);
    if (!block || isWarning) continue;
    const element = block.elements.get(line);
    const attribute = /^Element '[^']*', attribute '(?:\{[^}]*\})?([^']*)'/.exec(text)?.[1];
    if (element && isBeyondSchema(text, element, attribute)) continue;
    faults.add({
      code: 'XSD_VIOLATION',
      message: `The XSD of extension "${alias}" refuses this. ${withoutOwnNamespace(text, block.xml)}`,
      location: element ? locate(block.fragment, element, attribute) : startOf(block.fragment),
    });
  }
}

function startOf({ source, start }: XmlFragment): SourceLocation {
  return source.at(start);
}

/** xmllint also prints excerpts and verdicts; only a message names a line. */
function reportsIn(output: string): Report[] {
  const message =
    /^((?:block|schema)-\d+\.\w+):(\d+): [^\n]*?(error|warning) : (.*(?:\n(?!(?:block|schema)-\d+\.|WXS ).+)*)/gm;
  return Array.from(output.matchAll(message), ([, fileName, line, level, text]) => ({
    fileName: fileName!,
    line: Number(line),
    isWarning: level === 'warning',
    text: text!,
  }));
}

/** The XSD cannot judge the value of a placeholder, nor miss what a typed value gives in another form. */
function isBeyondSchema(text: string, element: CheckedElement, attribute: string | undefined): boolean {
  if (/is not a valid value of|\[facet '/.test(text)) {
    if (attribute === undefined && element.typed === 'dropped') return true;
    const value = attribute === undefined ? element.text : (element.attributes.get(attribute) ?? '');
    return splitPlaceholders(value).some((part) => part.kind !== 'text');
  }
  if (element.typed === undefined) return false;
  return (
    /Missing child element|Character content/.test(text) ||
    (element.typed === 'dropped' && /is required but missing/.test(text))
  );
}

/** libxml2 writes `{https://acme.test/schema/mailer}port` for every name. */
function withoutOwnNamespace(text: string, xml: string): string {
  const prefix = /^<([^\s:]+):/.exec(xml)?.[1];
  const declaration = ` xmlns${prefix === undefined ? '' : `:${prefix}`}="`;
  const namespace = xml.split(declaration, 2)[1]?.split('"', 1)[0];
  return namespace && !text.includes('No matching global declaration') ? text.replaceAll(`{${namespace}}`, '') : text;
}

function locate({ source, end }: XmlFragment, element: CheckedElement, attribute: string | undefined): SourceLocation {
  if (attribute === undefined || !element.attributes.has(attribute)) return element.location;
  for (const match of source.text.slice(element.offset, end).matchAll(/([^\s=]+)\s*=\s*(?:"[^"]*"|'[^']*')/g)) {
    if (match[1] === attribute) return source.at(element.offset + match.index);
  }
  return element.location;
}

function refuseSchema(output: string, { files, remote }: SchemaSet, owner: string, neededAt: SourceLocation): never {
  const report = reportsIn(output).find(({ isWarning }) => !isWarning);
  const source = files.find(({ fileName }) => fileName === report?.fileName)?.source;
  const reason = (report?.text ?? output.trim()).split('\n', 1)[0]!;
  const named = files.reduce((text, file) => text.replaceAll(file.fileName, () => file.source.file), reason);
  const location = report && source ? { file: source.file, line: report.line, column: 1 } : neededAt;
  const hint = remote[0] && `Nothing is fetched from a network: ship a copy of ${remote[0]}, and name that instead.`;
  return fail('INVALID_XSD', `${owner} is not a valid schema. ${named}`, location, hint);
}
