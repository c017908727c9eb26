import { readFileSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { XML_ENTITIES } from '../model/xml-vocabulary.js';
import { fail, messageOf } from '../support/fault.js';
import { SourceFile, type SourceLocation } from '../support/source-location.js';

/** A schema as libxml2 gets it: under a plain name, since it reads the odd characters of a real path as URL syntax. */
export interface SchemaFile {
  readonly fileName: string;
  readonly contents: Uint8Array;
  readonly source: SourceFile;
}

export interface SchemaSet {
  /** The first is the one that was asked for. */
  readonly files: readonly SchemaFile[];
  /** The locations that were left out because they are not on this machine. */
  readonly remote: readonly string[];
}

/** Comments and CDATA are matched only to be passed over. */
const REFERENCE =
  /<!--[^]*?-->|<!\[CDATA\[[^]*?\]\]>|(<(?:[^\s<>:]+:)?(?:include|import|redefine)\s(?:[^<>]*?\s)?schemaLocation\s*=\s*)("[^"]*"|'[^']*')/g;

/** Reads an XSD and the local files that it includes or imports. `owner` names it in faults. */
export function readSchemas(xsd: string | URL, owner: string, neededAt: SourceLocation | undefined): SchemaSet {
  const remote: string[] = [];
  const wanted = new Map<string, { fileName: string; from?: SourceLocation }>();
  const nameFor = (file: string, from?: SourceLocation): string => {
    if (!wanted.has(file)) wanted.set(file, { fileName: `schema-${wanted.size}.xsd`, from });
    return wanted.get(file)!.fileName;
  };
  nameFor(pathOf(xsd, owner, neededAt), neededAt);
  const files: SchemaFile[] = [];
  for (const [file, { fileName, from }] of wanted) {
    const source = new SourceFile(file, readAsBytes(file, owner, from));
    const text = source.text.replace(REFERENCE, (match, start: string | undefined, quoted: string, offset: number) => {
      if (start === undefined) return match;
      const written = withoutEntities(Buffer.from(quoted.slice(1, -1), 'latin1').toString().trim());
      const target = localTarget(written, file);
      if (target === undefined) remote.push(written);
      return `${start}"${target === undefined ? 'not-fetched.xsd' : nameFor(target, source.at(offset))}"`;
    });
    files.push({ fileName, contents: Buffer.from(text, 'latin1'), source });
  }
  return { files, remote };
}

function pathOf(xsd: string | URL, owner: string, neededAt: SourceLocation | undefined): string {
  if (typeof xsd === 'string' && !/^[a-z][a-z\d+.-]+:\/|^file:/i.test(xsd)) return path.resolve(xsd);
  try {
    return fileURLToPath(String(xsd));
  } catch {
    const hint = 'Ship the XSD in the package, and give its path or file URL. Nothing is fetched from a network.';
    return fail('INVALID_XSD', `${owner} is "${String(xsd)}", which is not a local file.`, neededAt, hint);
  }
}

function withoutEntities(text: string): string {
  return text.replace(
    /&(?:(amp|lt|gt|quot|apos)|#(\d{1,6}|x[\da-fA-F]{1,5}));/g,
    (_, name?: string, digits?: string) =>
      name ? XML_ENTITIES.get(name)! : String.fromCodePoint(Number(`0${digits}`)),
  );
}

function localTarget(written: string, from: string): string | undefined {
  try {
    return fileURLToPath(new URL(written.replace(/%(?![\da-f]{2})/gi, '%25'), pathToFileURL(from)));
  } catch {
    return undefined;
  }
}

/** One character for each byte, so that any encoding that extends ASCII passes through unchanged. */
function readAsBytes(file: string, owner: string, from: SourceLocation | undefined): string {
  let bytes: Buffer;
  try {
    bytes = readFileSync(file);
  } catch (error) {
    const reason = (error as NodeJS.ErrnoException).code ?? messageOf(error);
    const hint = 'Build its path from that of the extension, and list it among the "files" of the package.';
    return fail('INVALID_XSD', `${owner} needs the file "${file}", which cannot be read (${reason}).`, from, hint);
  }
  const mark = bytes.toString('hex', 0, 2);
  if (mark !== 'fffe' && mark !== 'feff') return bytes.toString('latin1');
  const text = new TextDecoder(mark === 'fffe' ? 'utf-16le' : 'utf-16be').decode(bytes);
  return Buffer.from(text.replace(/^(<\?xml[^>]*?)\sencoding\s*=\s*\S+?["']/, '$1')).toString('latin1');
}
