import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createContainer } from '../src/container.gen.js';
import type { Note, NoteStore } from '../src/notes/note-store.js';

test('a posted note reaches the store', async () => {
  const added: Note[] = [];
  const notes: NoteStore = { add: async (note) => void added.push(note), latest: async () => added };
  // The real store is never built, so no file is opened.
  await using container = createContainer({ env: { LOG_LEVEL: 'silent' }, overrides: { notes } });
  const { app } = await container.getAsync('server');

  const reply = await app.inject({ method: 'POST', url: '/notes', headers: { 'x-user': 'ada' }, body: { text: 'Hi' } });

  assert.equal(reply.statusCode, 201);
  assert.deepEqual(added, [{ author: 'ada', text: 'Hi' }]);
});
