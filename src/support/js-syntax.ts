type Scalar = string | number | boolean | bigint | null | undefined;

const WIDEST_LINE = 100;

/** Any text as a string literal. */
export function stringLiteral(text: string): string {
  if (/^[\w .:/@#$%()=?+-]*$/.test(text)) return `'${text}'`;
  const escaped = JSON.stringify(text).slice(1, -1);
  const requoted = escaped.replace(/\\.|'/g, (found) => (found === "'" ? "\\'" : found === '\\"' ? '"' : found));
  // Line separators and direction marks are legal here, but would mislead a reader.
  return `'${requoted.replace(/[\u007f-\u009f\u2028-\u202e\u2066-\u2069\ufeff]/g, (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`)}'`;
}

export function scalarLiteral(value: Scalar): string {
  if (typeof value === 'string') return stringLiteral(value);
  return typeof value === 'bigint' ? `${value}n` : Object.is(value, -0) ? '-0' : String(value);
}

/** Plain JSON data as a literal. */
export function dataLiteral(data: unknown): string {
  if (Array.isArray(data)) return list(data.map(dataLiteral));
  if (typeof data !== 'object' || data === null) return scalarLiteral(data as Scalar);
  return object(
    Object.entries(data).flatMap(([key, item]) =>
      item === undefined ? [] : `${propertyKey(key)}: ${dataLiteral(item)}`,
    ),
  );
}

export function isIdentifier(text: string): boolean {
  return /^[A-Za-z_$][\w$]*$/.test(text);
}

/** A key in an object literal, where a plain `__proto__` would set the prototype. */
export function propertyKey(key: string): string {
  return key === '__proto__' ? "['__proto__']" : isIdentifier(key) ? key : stringLiteral(key);
}

/** A key in a type, where `new` and the like could start a signature. */
export function typeKey(key: string): string {
  return isIdentifier(key) ? key : stringLiteral(key);
}

export function access(key: string): string {
  return isIdentifier(key) ? `.${key}` : `[${stringLiteral(key)}]`;
}

export function indent(code: string): string {
  return `  ${code.replaceAll('\n', '\n  ')}`;
}

/** On one line if that fits, else one item to a line. */
export function enclose(open: string, items: readonly string[], close: string, padding = '', separator = ','): string {
  if (items.length === 0) return open + close;
  let width = 0;
  for (const item of items) width += item.length + 2;
  if (width <= WIDEST_LINE && !items.some((item) => item.includes('\n')))
    return `${open}${padding}${items.join(`${separator} `)}${padding}${close}`;
  return `${open}\n${indent(items.join(`${separator}\n`))}${separator}\n${close}`;
}

export const list = (items: readonly string[]): string => enclose('[', items, ']');
export const object = (members: readonly string[]): string => enclose('{', members, '}', ' ');
export const call = (callee: string, args: readonly string[]): string => callee + enclose('(', args, ')');
export const block = (statements: readonly string[]): string => `{\n${indent(statements.join('\n'))}\n}`;
