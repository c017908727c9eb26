import path from 'node:path';
import { isCode, isPathSpecifier } from '../support/file-kinds.js';

const PHP_CLASS = /^\\?[A-Za-z_]\w*(?:\\+[A-Za-z_]\w*)+$/;

/** `specifier#Export.member.member`, taken apart. */
export interface Reference {
  readonly specifier: string;
  readonly name: string;
  readonly members: readonly string[];
}

export function parseReference(reference: string): Reference {
  const at = reference.lastIndexOf('#');
  const specifier = reference.slice(0, Math.max(at, 0));
  const tail = reference.slice(at + 1);
  // A `#` can also open a subpath import, or be part of the name of a folder or file.
  const inFileName = isCode(tail) && isPathSpecifier(specifier) && !isCode(specifier);
  if (at <= 0 || /[\\/]/.test(tail) || inFileName) return { specifier: reference, name: 'default', members: [] };
  const [name, ...members] = tail.split('.') as [string, ...string[]];
  return { specifier, name, members };
}

/** Whether text names a module by its whole path, as `typeId()` does. `/users#list` is only text. */
export function isAbsoluteReference(text: string): boolean {
  const { specifier } = parseReference(text);
  return path.isAbsolute(specifier) && isCode(specifier);
}

/** For a name such as `App\Mailer`, how to respell it. */
export function phpClassHint(text: string): string | undefined {
  if (!PHP_CLASS.test(text)) return undefined;
  const name = text.slice(text.lastIndexOf('\\') + 1);
  return `Name the module and its export, as in "./src/${name}.ts#${name}".`;
}
