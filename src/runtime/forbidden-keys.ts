import { ServiceError } from './errors.js';

/** The properties through which an expression could reach a prototype or the Function constructor. */
export function isForbiddenKey(key: string): boolean {
  return /^(?:constructor|prototype|__proto__|__(?:define|lookup)[GS]etter__|caller|callee|arguments)$/.test(key);
}

export function safeKey(key: unknown): string {
  const text = String(key);
  if (!isForbiddenKey(text)) return text;
  throw new ServiceError('EXPRESSION_FORBIDDEN', 'An expression may not read a constructor or a prototype.');
}
