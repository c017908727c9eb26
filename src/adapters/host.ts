// The adapters import nothing, so that they bundle for any platform; what Node offers is looked for when needed.

export const host = (globalThis as { process?: Partial<NodeJS.Process> }).process;

const warned = new Set<string>();

/** For a framework or a host that does not let an adapter do all that the manual says. */
export function warnOnce(message: string): void {
  if (warned.has(message)) return;
  warned.add(message);
  if (host?.emitWarning) host.emitWarning(message, { code: 'KILN_ADAPTER' });
  else console.warn(`[KILN_ADAPTER] ${message}`);
}
