import type * as t from '@babel/types';
import type { Declaration, Scope } from './scope.js';
import { classNodeOf } from './symbols.js';

/** Where a type is written. */
export interface TypeContext {
  readonly scope: Scope;
  /** The type parameters in reach, with their arguments where an alias was given some. */
  readonly generics?: ReadonlyMap<string, WrittenType | undefined>;
  /** How many aliases led here. */
  readonly depth?: number;
}

export interface WrittenType {
  readonly node: t.Node;
  readonly context: TypeContext;
}

/** The context inside a declaration that may have type parameters. */
export function enter(context: TypeContext, node: t.Node | undefined, args: readonly WrittenType[] = []): TypeContext {
  const declared = (node as t.TSTypeAliasDeclaration | undefined)?.typeParameters;
  if (declared?.type !== 'TSTypeParameterDeclaration') return context;
  const generics = new Map(context.generics);
  declared.params.forEach((parameter, at) => generics.set(parameter.name, args[at]));
  return { ...context, generics };
}

/** The type arguments that a class, given its own, passes to the class that it extends. */
export function parentArguments(declaration: Declaration, args?: readonly WrittenType[]): WrittenType[] {
  const owner = classNodeOf(declaration);
  const context = enter({ scope: declaration.scope }, owner, args);
  return (owner?.superTypeParameters?.params ?? []).map((node) => ({ node, context }));
}

/** With a type parameter replaced by its argument. */
export function spelledOut(written: WrittenType): string {
  const text = textOf(written);
  const argument = written.context.generics?.get(text);
  return argument ? spelledOut(argument) : text;
}

export function textOf({ node, context }: WrittenType): string {
  return context.scope.source.text.slice(node.start!, node.end!).replace(/\s+/g, ' ');
}
