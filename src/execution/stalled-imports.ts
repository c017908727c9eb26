const waiting = new Set<(error: Error) => void>();

export class StalledImport extends Error {
  constructor() {
    super('It never finishes, since it, or a file that it imports, is waiting at a top-level await.');
  }
}

function failAll(): void {
  for (const reject of waiting) reject(new StalledImport());
}

/**
 * A module that awaits the build cannot be imported by it: each waits for the other, and Node would exit without a
 * word. That moment is the only sure sign, since the source does not say which awaits are over.
 */
export async function unlessStalled<T>(pending: Promise<T>): Promise<T> {
  let giveUp!: (error: Error) => void;
  const stalled = new Promise<never>((_, reject) => (giveUp = reject));
  if (waiting.add(giveUp).size === 1) process.prependListener('beforeExit', failAll);
  try {
    return await Promise.race([pending, stalled]);
  } finally {
    waiting.delete(giveUp);
    if (waiting.size === 0) process.off('beforeExit', failAll);
  }
}
