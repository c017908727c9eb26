/** A piece of a string: plain text with its escapes undone, a `%parameter%`, or an `%env(expression)%`. */
export type TextPart =
  | { readonly kind: 'text'; readonly text: string }
  | { readonly kind: 'parameter'; readonly name: string }
  | { readonly kind: 'env'; readonly expression: string };

/** A name has no white space, so `5% now and 10% later` is plain text. */
const PLACEHOLDER = /%%|%([^%\s]+)%/g;

export function splitPlaceholders(source: string): TextPart[] {
  const parts: TextPart[] = [];
  const addText = (written: string): unknown =>
    written && parts.push({ kind: 'text', text: written.split('%%').join('%') });
  let end = 0;
  for (const { 0: whole, 1: name, index } of source.matchAll(PLACEHOLDER)) {
    if (name === undefined) continue;
    addText(source.slice(end, index));
    end = index + whole.length;
    const expression = envExpressionIn(name);
    parts.push(expression === undefined ? { kind: 'parameter', name } : { kind: 'env', expression });
  }
  addText(source.slice(end));
  return parts;
}

/** `int:PORT` for the name `env(int:PORT)`. */
export function envExpressionIn(name: string): string | undefined {
  return name.startsWith('env(') && name.endsWith(')') ? name.slice(4, -1) : undefined;
}

/** Text in which `%` means nothing, as an argument, a parameter or an option has to spell it. */
export function escapePercent(text: string): string {
  return text.replaceAll('%', '%%');
}

/** What an env processor can give. */
export type EnvType = 'string' | 'boolean' | 'integer' | 'float' | 'list' | 'map' | 'unknown';
