import type { Files } from '../support/files.js';

/** For a process that builds again and again, and knows what changes. */
export const lasting: {
  /** Each builder starts from this view of the disk. */
  files?: Files;
  /** What the user's code has said that it reads, any part of which may matter. */
  declared?: Set<string>;
} = {};
