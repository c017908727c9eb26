/** A failure of a connection or of a transaction. What the server says of a query is pg's own `DatabaseError`. */
export class PostgresError extends Error {
  override readonly name = 'PostgresError';

  constructor(
    readonly code: 'NO_CONNECTION' | 'CONNECTION_LOST' | 'TRANSACTION_ABORTED' | 'TRANSACTION_ENDED',
    message: string,
    cause?: unknown,
  ) {
    super(message, cause === undefined ? undefined : { cause });
  }
}

/** The message of a failed connection names the host or the user, which come from a variable. Its code does not. */
export function codeOf(error: unknown): string {
  const { code } = Object(error) as { code?: unknown };
  return typeof code === 'string' ? code : 'no answer';
}
