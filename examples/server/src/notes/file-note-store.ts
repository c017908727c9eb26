import { mkdir, open, type FileHandle } from 'node:fs/promises';
import path from 'node:path';
import type { Logger } from 'pino';
import type { Note, NoteStore } from './note-store.js';

/** Keeps the notes in memory, and appends each to a file as a line of JSON. */
export class FileNoteStore implements NoteStore {
  #lastWrite: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly file: FileHandle,
    private readonly notes: Note[],
    private readonly logger: Logger,
  ) {}

  async add(note: Note): Promise<void> {
    // A file handle takes one write at a time.
    const write = this.#lastWrite.then(() => this.file.appendFile(`${JSON.stringify(note)}\n`));
    this.#lastWrite = Promise.allSettled([write]);
    await write;
    this.notes.push(note);
  }

  async latest(limit: number): Promise<Note[]> {
    return this.notes.toReversed().slice(0, limit);
  }

  async close(): Promise<void> {
    await this.#lastWrite;
    await this.file.close();
    this.logger.info('store closed');
  }
}

export async function openNoteStore(file: string, logger: Logger): Promise<FileNoteStore> {
  await mkdir(path.dirname(file), { recursive: true });
  const handle = await open(file, 'a+');
  const lines = (await handle.readFile('utf8')).split('\n').filter(Boolean);
  const notes = lines.map((line): Note => JSON.parse(line));
  logger.info({ notes: notes.length }, 'store opened');
  return new FileNoteStore(handle, notes, logger);
}
