let keep: ((error: unknown) => void) | undefined;

/**
 * Runs `work` with builders that go on after config fails to load, and hand the error to `onError`. It is for commands
 * that help to mend a project: a config function that throws would take its builder with it.
 */
export async function keepingLoadFaults<T>(onError: (error: unknown) => void, work: () => Promise<T>): Promise<T> {
  keep = onError;
  try {
    return await work();
  } finally {
    keep = undefined;
  }
}

/** Throws, except within `keepingLoadFaults()`. */
export function loadFailed(error: unknown): undefined {
  if (!keep) throw error;
  keep(error);
  return undefined;
}
