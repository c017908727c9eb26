import type { Files } from '../support/files.js';

/** Set in a process that builds again and again, and knows what changes. Each builder then starts from this view. */
export const lasting: { files?: Files } = {};
