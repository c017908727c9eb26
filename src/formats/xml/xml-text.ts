import type { Comment } from '../../model/declarations.js';
import { UNFIT_FOR_XML, XML_ENTITIES } from '../../model/xml-vocabulary.js';
import { fail } from '../../support/fault.js';
import type { SourceFile } from '../../support/source-location.js';
import { quoteText } from '../syntax/file-faults.js';

// sax neither normalises line breaks nor refuses all that XML forbids, so text is read again from the source.

const IN_ATTRIBUTE = /&([^;]*);|\r\n|[\t\n\r<]/g;
const BETWEEN_TAGS = /&([^;]*);|\r\n?|<!--([^]*?)-->|<!\[CDATA\[([^]*?)\]\]>|<\?([^]*?)\?>|<|\]\]>/g;
const DECLARATION =
  /^xml\s+version\s*=\s*(["'])1\.\d+\1(?:\s+encoding\s*=\s*(["'])[\w.-]+\2)?(?:\s+standalone\s*=\s*(["'])(?:yes|no)\3)?\s*$/;

export function illFormed(source: SourceFile, offset: number, problem: string, hint?: string): never {
  return fail('INVALID_SYNTAX', `The file is not well-formed XML: ${problem}.`, source.wordAt(offset), hint);
}

export function checkCharacters(source: SourceFile): void {
  const offset = source.text.search(UNFIT_FOR_XML);
  if (offset >= 0)
    illFormed(source, offset, 'it has a control character', 'Remove it, or write the value with type="binary".');
}

export function decodeAttribute(source: SourceFile, raw: string, start: number): string {
  return raw.replace(IN_ATTRIBUTE, (match, entity: string | undefined, index: number) => {
    if (entity !== undefined) return decodeEntity(source, entity, start + index);
    return match === '<' ? illFormed(source, start + index, 'an attribute holds "<"', 'Write "&lt;".') : ' ';
  });
}

/** The text between two tags, which may hold comments, CDATA sections and processing instructions. */
export function decodeText(source: SourceFile, start: number, end: number, comments?: Comment[]): string {
  const decode = (
    match: string,
    entity?: string,
    comment?: string,
    cdata?: string,
    instruction?: string,
    index = 0,
  ): string => {
    const offset = start + index;
    if (entity !== undefined) return decodeEntity(source, entity, offset);
    if (cdata !== undefined) return normaliseLines(cdata);
    if (comment !== undefined)
      comments?.push({ text: unindent(comment), location: source.at(offset, offset + match.length) });
    else if (instruction !== undefined) checkInstruction(source, instruction, offset);
    else if (match === '<')
      illFormed(source, offset, '"<" starts no element, comment or CDATA section', 'Write "&lt;".');
    else if (match === ']]>') illFormed(source, offset, 'text holds "]]>"', 'Write "]]&gt;".');
    else return '\n';
    return '';
  };
  return source.text.slice(start, end).replace(BETWEEN_TAGS, decode);
}

function decodeEntity(source: SourceFile, name: string, offset: number): string {
  // sax has already checked that a number names a character.
  if (/^#(?:\d+|x[\da-fA-F]+)$/.test(name)) return String.fromCodePoint(Number(`0${name.slice(1)}`));
  const hint = 'Write the character itself, or its number, such as "&#160;".';
  return XML_ENTITIES.get(name) ?? illFormed(source, offset, `the entity ${quoteText(`&${name};`)} is not known`, hint);
}

function checkInstruction(source: SourceFile, instruction: string, offset: number): void {
  if (!/^[\p{L}_][\p{L}\p{M}\p{N}_.-]*(?:[ \t\r\n]|$)/u.test(instruction))
    illFormed(source, offset, 'a processing instruction has no name');
  if (!/^xml(?:\s|$)/i.test(instruction)) return;
  if (offset > 0)
    illFormed(source, offset, 'the XML declaration is not at the very start', 'Remove all that comes before it.');
  if (!DECLARATION.test(instruction) || /\P{ASCII}/u.test(instruction)) {
    illFormed(source, offset, 'the XML declaration is malformed', 'Write <?xml version="1.0" encoding="UTF-8"?>.');
  }
}

function normaliseLines(text: string): string {
  return text.replace(/\r\n?/g, '\n');
}

function unindent(comment: string): string {
  const lines = normaliseLines(comment).trim().split('\n');
  return lines.map((line) => line.trim()).join('\n');
}
