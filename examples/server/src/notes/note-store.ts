export interface Note {
  readonly author: string;
  readonly text: string;
}

export interface NoteStore {
  add(note: Note): Promise<void>;
  /** Newest first. */
  latest(limit: number): Promise<Note[]>;
}
