import type { FastifyRequest } from 'fastify';
import type { NoteStore } from '../notes/note-store.js';
import type { RequestLog } from '../request-log.js';
import type { Controller, Reply } from '../routing/route.js';

export class AddNote implements Controller {
  constructor(
    private readonly request: FastifyRequest,
    private readonly notes: NoteStore,
    private readonly log: RequestLog,
  ) {}

  async handle(): Promise<Reply> {
    const { text } = (this.request.body ?? {}) as { text?: unknown };
    if (typeof text !== 'string' || text === '') return { status: 400, body: { error: 'A note needs a "text".' } };

    const note = { author: String(this.request.headers['x-user'] ?? 'anonymous'), text };
    await this.notes.add(note);
    this.log.record(`${note.author} added a note`);
    return { status: 201, body: note };
  }
}
