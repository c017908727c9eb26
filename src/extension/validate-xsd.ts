import path from 'node:path';
import type { XmlFragment } from '../model/declarations.js';
import { fail, Faults, messageOf, type Fault } from '../support/fault.js';
import { splitPlaceholders } from '../model/placeholder-text.js';
import type { SourceLocation } from '../support/source-location.js';
import { toDocument, type CheckedDocument, type XsdElement } from './xsd-document.js';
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
  /** `Schemas validity error`, `parser warning` and so on. */
  readonly kind: string;
  readonly text: string;
}

/** The build of the package copies it there. The path is the same from `src` and from `dist`. */
const XMLLINT = path.join(__dirname, '../../dist/xmllint/index-node.js');
const ONE_GIBIBYTE = 16_384;
/** File names are passed on the stack of the WebAssembly module, which a few thousand overflow. */
const BLOCKS_PER_BATCH = 1_000;
/** libxml2 keeps the line of an element in 16 bits, and gives this for all that come later. */
const LAST_LINE = 65_535;
const LONGEST_MESSAGE = 600;

const REPORT_START = /((?:block|schema)-\d+\.\w+):(\d+): (?:element \S+ )?([\w ]*?(?:error|warning)) : /;
const VERDICT = /^(?:block-\d+\.xml (?:validates|fails to validate)|WXS schema .*)$/gm;
const SUBJECT = /^Element '(?:\{[^}]*\})?[^']*'(?:, attribute '((?:\{[^}]*\})?[^']*)')?: /;
/** Matched by how they start, since libxml2 cuts a long message short. */
const ABOUT_VALUE = /^(?:'|\[facet |The (?:actual |initial )?value |Warning: No precomputed value)/;
const ABOUT_KEYS = /^(?:Not all fields of key|No match found for key-sequence)/;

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
  const { validateXML } = require(XMLLINT) as typeof import('xmllint-wasm');
  const [main, ...preload] = schemas.files.map(({ fileName, contents }) => ({ fileName, contents }));
  const { valid, rawOutput } = await validateXML({
    xml: blocks.map(({ fileName, xml }) => ({ fileName, contents: xml })),
    schema: main!,
    preload,
    maxMemoryPages: ONE_GIBIBYTE,
    modifyArguments: (args) => ['--nonet', '--huge', ...args],
  }).catch((error) => refuseSchema(messageOf(error), schemas, owner, firstBlock));
  if (valid) return;

  // The parser's remarks, such as on a namespace that is not a URI, do not make a block invalid.
  const reports = reportsIn(rawOutput).filter(({ kind }) => kind === 'Schemas validity error');
  if (reports.length === 0) refuseSchema(rawOutput, schemas, owner, firstBlock);
  const blocksByName = new Map(blocks.map((block) => [block.fileName, block]));
  for (const { fileName, line, text } of reports) {
    const block = blocksByName.get(fileName);
    if (!block) continue;
    const element = line < LAST_LINE ? block.elements.get(line) : undefined;
    const [subject = '', attribute] = SUBJECT.exec(text) ?? [];
    if (isBeyondSchema(text.slice(subject.length), block, element, attribute)) continue;
    const value = (attribute === undefined ? undefined : element?.attributes.get(attribute)) ?? element;
    faults.add({
      code: 'XSD_VIOLATION',
      message: `${owner} refuses this. ${readable(text, block)}`,
      location: value ? block.locate(value) : startOf(block.fragment),
    });
  }
}

function startOf({ source, start }: XmlFragment): SourceLocation {
  return source.wordAt(start);
}

/** A message quotes values, line breaks and all, so it runs until the next one starts. */
function reportsIn(output: string): Report[] {
  const [, ...parts] = output.replace(VERDICT, '').split(REPORT_START);
  return Array.from({ length: parts.length / 4 }, (_, index) => {
    const [fileName, line, kind, text] = parts.slice(4 * index, 4 * index + 4) as [string, string, string, string];
    return { fileName, line: Number(line), kind, text: text.trimEnd() };
  });
}

/** The XSD cannot judge the value of a placeholder, nor miss what a typed value gives in another form. */
function isBeyondSchema(
  problem: string,
  { elements }: CheckedDocument,
  element: XsdElement | undefined,
  attribute: string | undefined,
): boolean {
  if (ABOUT_KEYS.test(problem)) {
    for (const each of elements.values())
      if ([each, ...each.attributes.values()].some(({ text }) => hasPlaceholder(text))) return true;
    return false;
  }
  if (ABOUT_VALUE.test(problem)) {
    if (!element) return hasPlaceholder(problem);
    if (attribute !== undefined) return hasPlaceholder(element.attributes.get(attribute)?.text ?? '');
    return element.typed === 'dropped' || hasPlaceholder(element.text);
  }
  if (element?.typed === undefined) return false;
  return (
    /^(?:Missing child element|Character content)/.test(problem) ||
    (element.typed === 'dropped' && problem.includes('is required but missing'))
  );
}

function hasPlaceholder(text: string): boolean {
  return splitPlaceholders(text).some((part) => part.kind !== 'text');
}

/** libxml2 writes `{https://acme.test/schema/mailer}port` for every name, and quotes a value of any length. */
function readable(text: string, { namespace }: CheckedDocument): string {
  const plain = text.includes('No matching global declaration') ? text : text.replaceAll(`{${namespace}}`, '');
  if (plain.length <= LONGEST_MESSAGE) return plain;
  return `${plain.slice(0, LONGEST_MESSAGE / 2)}…${plain.slice(-LONGEST_MESSAGE / 2)}`;
}

function refuseSchema(output: string, { files, remote }: SchemaSet, owner: string, neededAt: SourceLocation): never {
  const report = reportsIn(output).find(({ kind }) => kind.endsWith('error'));
  const source = files.find(({ fileName }) => fileName === report?.fileName)?.source;
  const reason = (report?.text ?? output.trim()).split('\n', 1)[0]!;
  const named = files.reduce((text, file) => text.replaceAll(file.fileName, () => file.source.file), reason);
  const location = report && source ? { file: source.file, line: report.line, column: 1 } : neededAt;
  const hint = remote[0] && `Nothing is fetched from a network: ship a copy of ${remote[0]}, and name that instead.`;
  return fail('INVALID_XSD', `${owner} is not a valid schema. ${named}`, location, hint);
}
