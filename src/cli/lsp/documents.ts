import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { Location, Range } from 'vscode-languageserver';
import { TextDocument, type TextDocumentContentChangeEvent } from 'vscode-languageserver-textdocument';
import { isWithin } from '../../builder/watch/paths.js';
import { readSource } from '../../formats/read-source.js';
import { Files } from '../../support/files.js';
import type { SourceLocation } from '../../support/source-location.js';
import { orElse } from '../report.js';
import { EditLog, follow, type Moment } from './edit-log.js';

/** The text of each file as the user sees it: the editor's if it is open, and else the disk's. Files go by their real paths. */
export class Documents {
  readonly edits = new EditLog();
  readonly realRoot: string;
  readonly #open = new Map<string, TextDocument>();
  /** The open files that have differed from the disk. They stay after a save, which spares the compiler a fresh start. */
  readonly #edited = new Set<string>();

  constructor(private readonly root: string) {
    this.realRoot = new Files().realPath(root);
  }

  get unsaved(): Map<string, string> {
    return new Map(Array.from(this.#edited, (file) => [file, this.#open.get(file)!.getText()]));
  }

  /** Missing for what is no file, such as an untitled buffer. */
  fileOf(uri: string): string | undefined {
    // VS Code writes a drive's letter in lower case, and Node in upper.
    const named = uri.startsWith('file:')
      ? fileURLToPath(uri).replace(/^[a-z]:/, (drive) => drive.toUpperCase())
      : undefined;
    return named && new Files().realPath(named);
  }

  /** As the editor knows the file, which may be through a link. */
  uriOf(file: string): string {
    const named = isWithin(this.realRoot, file) ? path.join(this.root, path.relative(this.realRoot, file)) : file;
    return this.#open.get(file)?.uri ?? pathToFileURL(named).href;
  }

  isOpen(file: string): boolean {
    return this.#open.has(file);
  }

  get(file: string): TextDocument {
    const read = (): string => orElse(() => readSource(file, { xml: file.endsWith('.xml') }).text, '');
    return this.#open.get(file) ?? TextDocument.create(this.uriOf(file), '', 0, read());
  }

  open(file: string, uri: string, text: string): void {
    const document = TextDocument.create(uri, '', 0, text.replace(/^\uFEFF/, ''));
    const before = this.get(file);
    this.#open.set(file, document);
    if (document.getText() !== before.getText()) this.#noteEdit(file, before);
  }

  change(file: string, changes: readonly TextDocumentContentChangeEvent[]): void {
    const document = this.#open.get(file);
    for (const change of document ? changes : []) {
      const before = TextDocument.create('', '', 0, document!.getText());
      TextDocument.update(document!, [change], 0);
      this.#noteEdit(file, before);
    }
  }

  close(file: string): void {
    const before = this.get(file);
    this.#open.delete(file);
    this.#edited.delete(file);
    this.edits.add(file, before, this.get(file));
  }

  /** A place that a build found at some moment. Missing if the text there has been edited since. */
  locate(location: SourceLocation, since: Moment = this.edits.now): Location | undefined {
    const file = new Files().realPath(location.file);
    const start = { line: Math.max(0, location.line - 1), character: Math.max(0, location.column - 1) };
    const end = location.end ? { line: location.end.line - 1, character: location.end.column - 1 } : start;
    const range = follow(file, { start, end }, since);
    return range && { uri: this.uriOf(file), range: location.end ? range : this.#toEndOfLine(file, range) };
  }

  /** The call that made a definition is known only by its start. */
  #toEndOfLine(file: string, { start }: Range): Range {
    const rest = this.get(file).getText({ start, end: { line: start.line + 1, character: 0 } });
    return { start, end: { line: start.line, character: start.character + rest.replace(/[\s;,]+$/, '').length } };
  }

  #noteEdit(file: string, before: TextDocument): void {
    this.#edited.add(file);
    this.edits.add(file, before, this.get(file));
  }
}
