import type { NoteStore } from '../notes/note-store.js';
import type { Controller, Reply } from '../routing/route.js';

export class ListNotes implements Controller {
  constructor(private readonly notes: NoteStore) {}

  async handle({ limit = Infinity }: { limit?: number }): Promise<Reply> {
    return { body: await this.notes.latest(limit) };
  }
}
