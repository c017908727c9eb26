const ENDS_SHOWN = 12;

/** `a -> b -> c`, without the middle when it is long. */
export function formatChain(names: readonly string[]): string {
  const hidden = names.length - 2 * ENDS_SHOWN;
  const shown = hidden > 1 ? [...names.slice(0, ENDS_SHOWN), `(${hidden} more)`, ...names.slice(-ENDS_SHOWN)] : names;
  return shown.join(' -> ');
}
