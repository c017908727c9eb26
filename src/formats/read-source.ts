import { isAscii, isUtf8 } from 'node:buffer';
import { readFileSync, statSync } from 'node:fs';
import { BuildError, fail, messageOf, type Fault } from '../support/fault.js';
import { LIMITS } from '../support/limits.js';
import { SourceFile, type SourceLocation } from '../support/source-location.js';
import { pastLimit, SPLIT_FILE } from './syntax/size-guard.js';

export interface ReadOptions {
  /** The text that takes the place of the file's own. */
  readonly unsaved?: string;
  /** Obey the encoding that an XML declaration names. */
  readonly xml?: boolean;
  /** The place that asked for the file. */
  readonly from?: SourceLocation;
  /** Is told when the bytes do not look like the encoding that the file declares. */
  readonly warn?: (warning: Fault) => void;
}

const SAVE_AS_UTF8 = 'Save the file as UTF-8.';
const DECLARED_ENCODING = /^<\?xml\s[^>]*?\bencoding\s*=\s*["']([^"']*)["']/d;

/** Bytes 0x80 to 0x9f of windows-1252, which Node 20's TextDecoder reads as ISO-8859-1. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** Reads a file as text, in whichever encoding it marks. The text has no byte-order mark. */
export function readSource(file: string, options: ReadOptions = {}): SourceFile {
  return sourceFile(file, options.unsaved ?? decode(file, readBytes(file, options.from), options));
}

/** Locating a fault takes a table of the lines, so their number is bounded before any is looked for. */
function sourceFile(file: string, text: string): SourceFile {
  const lineBreak = /\r\n?|\n/g;
  for (let lines = 1; text.length > LIMITS.lines && lineBreak.test(text); lines++) {
    if (lines < LIMITS.lines || lineBreak.lastIndex === text.length) continue;
    const head = new SourceFile(file, text.slice(0, lineBreak.lastIndex));
    pastLimit('The file has more than # lines', LIMITS.lines, head.at(lineBreak.lastIndex), SPLIT_FILE);
  }
  return new SourceFile(file, text);
}

function readBytes(file: string, from: SourceLocation | undefined): Buffer {
  try {
    const stats = statSync(file);
    if (!stats.isFile()) fail('FILE_UNREADABLE', `"${file}" is not a regular file.`, from);
    if (stats.size > LIMITS.fileSize) {
      const message = `The file is larger than the limit of ${LIMITS.fileSize / 2 ** 20} MB.`;
      fail('LIMIT_EXCEEDED', message, new SourceFile(file, '').at(0), SPLIT_FILE);
    }
    return readFileSync(file);
  } catch (error) {
    if (error instanceof BuildError) throw error;
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT' || code === 'ENOTDIR') fail('FILE_NOT_FOUND', `The file "${file}" does not exist.`, from);
    return fail('FILE_UNREADABLE', `The file "${file}" cannot be read (${code ?? messageOf(error)}).`, from);
  }
}

function decode(file: string, bytes: Buffer, { xml = false, warn }: ReadOptions): string {
  const start = bytes.toString('hex', 0, 4);
  if (/^(?:fffe0000|0000feff|..000000|000000..)$/.test(start)) {
    fail('INVALID_ENCODING', 'The file is UTF-32 or is not text.', new SourceFile(file, '').at(0), SAVE_AS_UTF8);
  }
  if (start.startsWith('efbbbf')) return decodeUtf8(file, bytes.subarray(3), false);
  const utf16 = utf16Order(bytes, start);
  if (utf16) return decodeAs(file, bytes, utf16);
  const declared = xml ? declaredEncoding(file, bytes) : undefined;
  // A declaration that can be read byte by byte is not in UTF-16, whatever it says: the file was saved again.
  if (declared === undefined || declared.startsWith('utf-')) return decodeUtf8(file, bytes, xml);
  // Editors save as UTF-8, which extends ASCII, without a look at the declaration.
  if (declared === 'ascii' && isUtf8(bytes)) return bytes.toString('utf8');
  const text = ['ascii', 'windows-1252'].includes(declared)
    ? decodeWindows1252(bytes)
    : decodeAs(file, bytes, declared);
  if (declared === 'ascii' || (isUtf8(bytes) && !isAscii(bytes))) warn?.(doubtfulEncoding(file, text, declared));
  return text;
}

function doubtfulEncoding(file: string, text: string, declared: string): Fault {
  const message =
    declared === 'ascii'
      ? 'The file declares ASCII, and has bytes that are neither ASCII nor UTF-8. They were read as windows-1252.'
      : 'The file looks like UTF-8, but was read in the encoding that it declares, which garbles such text.';
  const location = sourceFile(file, text).at(text.search(/\P{ASCII}/u));
  return { code: 'INVALID_ENCODING', message, location, hint: 'Save it as UTF-8, and declare encoding="UTF-8".' };
}

function decodeWindows1252(bytes: Buffer): string {
  const wide = Buffer.allocUnsafe(bytes.length * 2);
  for (let i = 0; i < bytes.length; i++) {
    const byte = bytes[i]!;
    wide.writeUInt16LE(byte >= 0x80 && byte < 0xa0 ? WINDOWS_1252.charCodeAt(byte - 0x80) : byte, i * 2);
  }
  return wide.toString('utf16le');
}

/** Without a mark, UTF-16 shows by the zero bytes of its ASCII characters, which no other text has. */
function utf16Order(bytes: Buffer, start: string): string | undefined {
  if (start.startsWith('fffe')) return 'utf-16le';
  if (start.startsWith('feff')) return 'utf-16be';
  const zeros = [0, 0];
  const sample = bytes.subarray(0, 64);
  for (const [index, byte] of sample.entries()) if (byte === 0) zeros[index % 2]!++;
  if (Math.max(...zeros) * 8 <= sample.length) return undefined;
  return zeros[1]! > zeros[0]! ? 'utf-16le' : 'utf-16be';
}

/** The standard name of the encoding. As in browsers, ISO-8859-1 means windows-1252, its superset. */
function declaredEncoding(file: string, bytes: Buffer): string | undefined {
  const head = bytes.toString('latin1', 0, 256);
  const match = DECLARED_ENCODING.exec(head);
  if (!match) return undefined;
  if (/^(?:(?:us-)?ascii|ansi_x3\.4-1968)$/i.test(match[1]!)) return 'ascii';
  try {
    return new TextDecoder(match[1]).encoding;
  } catch {
    const location = new SourceFile(file, head).at(match.indices![1]![0]);
    return fail('INVALID_ENCODING', `The encoding "${match[1]}" is not known.`, location, SAVE_AS_UTF8);
  }
}

function decodeUtf8(file: string, bytes: Buffer, xml: boolean): string {
  const text = bytes.toString('utf8');
  if (isUtf8(bytes)) return text;
  const rewritten = Buffer.from(text);
  const firstBad = bytes.findIndex((byte, index) => byte !== rewritten[index]);
  const offset = new TextDecoder().decode(bytes.subarray(0, firstBad), { stream: true }).length;
  const hint = xml
    ? 'Save the file as UTF-8, or name its encoding: <?xml version="1.0" encoding="windows-1252"?>.'
    : SAVE_AS_UTF8;
  return fail('INVALID_ENCODING', 'The file has bytes that are not UTF-8.', sourceFile(file, text).at(offset), hint);
}

function decodeAs(file: string, bytes: Buffer, encoding: string): string {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const text = new TextDecoder(encoding).decode(bytes);
    const location = sourceFile(file, text).at(Math.max(0, text.indexOf('\ufffd')));
    return fail(
      'INVALID_ENCODING',
      `The file has bytes that are not ${encoding.toUpperCase()}.`,
      location,
      SAVE_AS_UTF8,
    );
  }
}
