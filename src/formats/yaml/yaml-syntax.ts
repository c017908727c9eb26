import { Composer, CST, isScalar, Lexer, Parser, type Document, type Tags, type YAMLError } from 'yaml';
import type { Comment } from '../../model/declarations.js';
import { BuildError, fail, type Fault } from '../../support/fault.js';
import { LIMITS } from '../../support/limits.js';
import type { SourceFile } from '../../support/source-location.js';
import { TAGS, type DataNode } from '../syntax/data-node.js';
import { MOST_FAULTS, tooDeep, type FileFaults } from '../syntax/file-faults.js';
import { cutBatch } from './yaml-batches.js';
import { YamlGuard } from './yaml-guard.js';
import { missingSpaceHint } from './yaml-slips.js';
import { CORE_TAG_PREFIX, CORE_TYPES, YamlTree, type Collection } from './yaml-tree.js';

/** Tags pass through untouched. Unless they are declared, the library builds a costly warning for each use. */
const customTags = [...TAGS, ...CORE_TYPES.map((type) => `!!${type}`)].flatMap((name) =>
  [undefined, 'map', 'seq'].map((collection) => ({
    tag: name.replace('!!', CORE_TAG_PREFIX),
    collection,
    resolve: (value: unknown) => value,
  })),
) as Tags;

// eslint-disable-next-line no-control-regex
const CONTROL_CHARACTER = /[\0-\x08\v\f\x0e-\x1f]/;

/** A stray `---` makes one, which is no mistake. */
const MOST_BLANK_DOCUMENTS = 100;

/** Parses YAML text into data. Comments go to `comments`, if it is given. */
export function readYamlSyntax(source: SourceFile, faults: FileFaults, comments?: Comment[]): DataNode | undefined {
  const control = source.text.search(CONTROL_CHARACTER);
  if (control >= 0) {
    const hint = 'Remove it, or write it as an escape in double quotes, such as "\\x1b".';
    fail('INVALID_SYNTAX', 'YAML does not allow a control character.', source.wordAt(control), hint);
  }
  const guard = new YamlGuard(source);
  const tree = new YamlTree(source, faults, guard.sizes);
  let contents: Document.Parsed['contents'] | undefined;
  let blanks = 0;
  for (const document of compose(tokensOf(source, tree, guard, comments), source, guard)) {
    if (isBlank(document) && ++blanks <= MOST_BLANK_DOCUMENTS) continue;
    if (contents || blanks > MOST_BLANK_DOCUMENTS) {
      const hint = 'Remove the "---" line, or move each document to a file of its own and import it.';
      fail('INVALID_SYNTAX', 'The file holds several YAML documents.', source.wordAt(document.range[0]), hint);
    }
    contents = document.contents;
  }
  return contents ? tree.convert(contents) : undefined;
}

function* compose(tokens: Iterable<CST.Token>, source: SourceFile, guard: YamlGuard): Generator<Document.Parsed> {
  // Scalars stay text here, and the library's own check for repeated keys is quadratic.
  const composer = new Composer({ schema: 'failsafe', customTags, uniqueKeys: false, merge: false });
  keepFirstErrors(composer);
  for (const document of composer.compose(tokens, true, source.text.length)) {
    if (document.errors.length > 0) throw new BuildError(explain(document.errors, source));
    guard.admit(document.contents);
    yield document;
  }
}

/** The library makes an Error, with a stack trace, of every fault and warning, and has no option to stop it. */
function keepFirstErrors(composer: Composer): void {
  const hooked = composer as unknown as {
    onError: (at: unknown, code: string, text: string, isWarning?: boolean) => void;
  };
  const { onError } = hooked;
  let count = 0;
  hooked.onError = (at, code, text, isWarning) => {
    if (!isWarning && count++ < MOST_FAULTS) onError(at, code, text);
  };
}

function* tokensOf(
  source: SourceFile,
  tree: YamlTree,
  guard: YamlGuard,
  comments: Comment[] | undefined,
): Generator<CST.Token> {
  const parser = new Parser();
  // A batch is composed on its own, where a %TAG directive would not reach it.
  const inBatches = !/^%TAG/m.test(source.text);
  let lastAnchorOrAlias = -1;
  let previous = '';
  // The library does not take a lone carriage return for a line break.
  for (const lexeme of new Lexer().lex(source.text.replace(/\r(?!\n)/g, '\n'))) {
    const { offset, stack } = parser;
    const mark = previous === CST.SCALAR ? undefined : lexeme[0];
    previous = lexeme;
    if (lexeme !== CST.SCALAR) guard.countToken(lexeme.length, offset);
    if (mark === '#')
      comments?.push({
        text: lexeme.replace(/^# ?/, '').trimEnd(),
        location: source.at(offset, offset + lexeme.length),
      });
    if (mark === '&' || mark === '*') {
      guard.countAnchorOrAlias(offset);
      lastAnchorOrAlias = offset;
    }
    for (const token of parser.next(lexeme)) {
      if (token.type === 'directive' && /^%YAML\s+1\.[01]\b/.test(token.source)) {
        const hint = 'Remove this line, and write true or false for yes, no, on and off.';
        fail(
          'INVALID_SYNTAX',
          'Kiln reads YAML 1.2, in which some values mean something else.',
          source.at(token.offset, token.offset + token.source.length),
          hint,
        );
      }
      yield token;
      // Only the first is reported, and a file that is not YAML at all can hold millions.
      if (token.type === 'error') return;
    }
    // Besides the collections, the stack holds the document and perhaps a scalar.
    if (stack.length > LIMITS.nesting + 2) tooDeep(source.wordAt(offset));
    if (!inBatches || (mark !== '\n' && mark !== '\r' && mark !== ',')) continue;
    stack.forEach((open, depth) => {
      const batch = cutBatch(open);
      if (!batch) return;
      guard.release(batch);
      const [document] = compose(batch.tokens, source, guard);
      tree.addBatch(document!.contents as Collection, open.offset, depth, lastAnchorOrAlias < batch.from);
    });
  }
  yield* parser.end();
}

function isBlank({ contents }: Document.Parsed): boolean {
  return contents === null || (isScalar(contents) && contents.type === 'PLAIN' && contents.source === '');
}

/** After a broken structure the other errors are its echoes; unquoted values are independent of one another. */
function explain(errors: readonly YAMLError[], source: SourceFile): Fault[] {
  const sorted = errors.toSorted((a, b) => a.pos[0] - b.pos[0]);
  const broken = sorted.findIndex((error) => error.code !== 'BAD_SCALAR_START');
  return sorted.slice(0, broken < 0 ? undefined : broken + 1).map((error) => toFault(error, source));
}

function toFault({ code, message, pos: [offset, end] }: YAMLError, source: SourceFile): Fault {
  // The library marks many faults with one character, which may lie past the end of the line or of the file.
  const location = end - offset > 1 ? source.at(offset, end) : source.wordAt(offset);
  const fault = (text: string, hint?: string): Fault => ({ code: 'INVALID_SYNTAX', message: text, location, hint });
  if (code === 'TAB_AS_INDENT' || (code !== 'BAD_SCALAR_START' && /^ *\t/.test(source.lineText(location.line)))) {
    return fault('YAML does not allow tabs for indentation.', 'Indent with spaces.');
  }
  const word = code === 'BAD_SCALAR_START' && /^[@%][^\s,\]}]*/.exec(source.text.slice(offset, offset + 200))?.[0];
  if (word)
    return fault(`A YAML value cannot start with "${word[0]}" unless it is quoted.`, `Put it in quotes: '${word}'.`);
  const line = source.lineText(location.line);
  const hint = line.includes('\xa0')
    ? 'The line has a no-break space, which YAML takes for a letter. Type a plain space.'
    : missingSpaceHint(line.replace(/^[ -]*/, '').trimEnd());
  return fault(`The file is not valid YAML: ${message.slice(0, 200)}.`, hint);
}
