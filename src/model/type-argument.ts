import { fail } from '../support/fault.js';
import { isPathSpecifier } from '../support/file-kinds.js';
import type { SourceLocation } from '../support/source-location.js';
import { parseReference } from './code-reference.js';
import { TYPE_KEYWORDS, type TypeArgument } from './service-spec.js';
import { isCodeReference } from './value.js';
import { TypeRef, withoutTypeRef } from './type-ref.js';

const NAME = /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u;
/** Marks of a type such as `Box<./a.ts#A>` or `./a.ts#A & ./b.ts#B`. A folder's name may hold spaces and brackets. */
const TYPE_IN_PATH = /[<>|]|#[\w$.]+\s*[&,]/;
const TYPE_IN_PACKAGE = /[<>|&,\s'"`()[\]{}]/;

const HINT = `Export a type alias, as in "export type Name = …", and name that: ./types.ts#Name. The keywords are ${TYPE_KEYWORDS.join(', ')}.`;

export function isTypeKeyword(text: string): boolean {
  return (TYPE_KEYWORDS as readonly string[]).includes(text);
}

/** Takes a keyword, a code reference or a class, and refuses anything else. */
export function toTypeArgument(type: unknown, location: SourceLocation): TypeArgument {
  if (type instanceof TypeRef && type.arguments.length > 0) refuseTypeArgument(type.text, location);
  if (type instanceof TypeRef)
    return { type: isTypeKeyword(type.text) ? type.text : withoutTypeRef<never>(type, location), location };
  if (typeof type === 'function') return { type, location };
  if (typeof type === 'string' && (isTypeKeyword(type) || namesOneExport(type))) return { type, location };
  return refuseTypeArgument(describe(type), location);
}

/** `what` finishes the sentence "It must be ..., not ...". */
export function refuseTypeArgument(what: string, location: SourceLocation): never {
  return fail('INVALID_VALUE', `A type argument must be a code reference or a keyword, not ${what}.`, location, HINT);
}

function namesOneExport(text: string): boolean {
  const { specifier, name, members } = parseReference(text);
  const typeSyntax = isPathSpecifier(specifier) ? TYPE_IN_PATH : TYPE_IN_PACKAGE;
  return isCodeReference(text) && !typeSyntax.test(specifier) && [name, ...members].every((part) => NAME.test(part));
}

function describe(type: unknown): string {
  if (typeof type === 'string') return JSON.stringify(type.length > 200 ? `${type.slice(0, 200)}…` : type);
  return typeof type === 'object' && type !== null ? 'an object' : `the value ${String(type)}`;
}
