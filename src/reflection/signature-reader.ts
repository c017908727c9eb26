import type * as t from '@babel/types';
import type { SourceLocation } from '../support/source-location.js';
import { callablesIn, parametersOf, split, type Callable } from './callables.js';
import { membersOf } from './object-members.js';
import type { NamedShape, Parameter, Signature } from './reflection.js';
import { annotationOf, keyOf, nameOf } from './syntax.js';
import type { ReadType, TypeReader } from './type-reader.js';
import { enter, type TypeContext, type WrittenType } from './written-type.js';

const UNTYPED: ReadType = { shape: { kind: 'other', text: '' } };

/**
 * The signature of the nodes that declare one function, method or constructor. Of overloads it takes the longest,
 * and what a shorter one leaves out is optional.
 */
export function readSignature(
  types: TypeReader,
  nodes: readonly t.Node[],
  context: TypeContext,
): Signature | undefined {
  const callables = nodes.flatMap((node) => callablesIn(types, node, context));
  const signatures = callables.map(({ node, context }) => readCallable(types, node as Callable, enter(context, node)));
  const hasBody = callables.map(({ node }) => 'body' in node);
  const overloads = signatures.filter((_, at) => !hasBody[at]);
  const implementation = signatures[hasBody.lastIndexOf(true)];
  if (overloads.length === 0) return implementation;

  const longest = overloads.reduce((best, each) => (each.parameters.length > best.parameters.length ? each : best));
  const fewest = Math.min(
    ...overloads.map((each) => each.parameters.filter(({ optional, rest }) => !optional && !rest).length),
  );
  const parameters = longest.parameters.map((parameter, at) => ({
    ...parameter,
    optional: parameter.optional || at >= fewest,
    hasDefault: implementation?.parameters[at]?.hasDefault ?? false,
  }));
  const returnsPromise = longest.returnsPromise || implementation?.returnsPromise === true;
  return { parameters, returns: commonReturns(overloads), returnsPromise };
}

/** Which overload is called is not known, so only what all of them return counts. */
function commonReturns([first, ...others]: readonly Signature[]): NamedShape[] | undefined {
  return first?.returns?.flatMap((shape) => {
    const twins = others.map(({ returns }) => returns?.find(({ key }) => key === shape.key));
    if (twins.includes(undefined)) return [];
    return twins.every((twin) => twin?.text === shape.text) ? shape : { ...shape, typeArguments: undefined };
  });
}

function readCallable(types: TypeReader, node: Callable, context: TypeContext): Signature {
  const parameters = parametersOf(node).map((parameter) => readParameter(types, parameter, context));
  const annotation = 'params' in node ? node.returnType : node.typeAnnotation;
  const written = annotation?.type === 'TSTypeAnnotation' ? { node: annotation.typeAnnotation, context } : undefined;
  const promised = written && types.promised(written);
  const isAsync = 'async' in node && node.async === true && !node.generator;
  const returned = promised ?? written ?? constructedBy(node, context);
  return {
    parameters,
    returns: returned && types.partsOf(returned),
    returnsPromise: isAsync || promised !== undefined,
  };
}

/** With no return type written, a body that only ever ends in `new X()` says as much. */
function constructedBy(node: Callable, context: TypeContext): WrittenType | undefined {
  if (!('body' in node) || node.generator) return undefined;
  let result: t.Node | null | undefined = node.body;
  if (result.type === 'BlockStatement') {
    const last: t.Statement | undefined = result.body.at(-1);
    const returns = context.scope.source.text.slice(result.start!, result.end!).match(/\breturn\b/g);
    result = last?.type === 'ReturnStatement' && returns?.length === 1 ? last.argument : undefined;
  }
  if (result?.type !== 'NewExpression' || result.callee.type !== 'Identifier') return undefined;
  const { callee } = result;
  const isOwnName = parametersOf(node).some((each) => nameOf(split(each).target) === callee.name);
  if (isOwnName || !context.scope.locals.has(callee.name)) return undefined;
  // The type arguments of `new X<T>()` carry over.
  const type = { ...result, type: 'TSTypeReference', typeName: callee, start: callee.start, end: callee.end };
  return { node: type as t.Node, context };
}

function readParameter(types: TypeReader, node: t.Node, context: TypeContext): Parameter {
  const { target, hasDefault } = split(node);
  const annotation = annotationOf(target);
  const written = annotation && { node: annotation, context };
  const rest = target.type === 'RestElement';
  const optional = 'optional' in target && target.optional === true;
  const location = context.scope.source.at(target.start!);
  const parameter = {
    name: nameOf(rest ? target.argument : target),
    ...typed(written ? types.read(written) : UNTYPED, optional),
    hasDefault,
    rest,
    location,
  };
  const inPlace = annotation?.type === 'TSUnionType' ? annotation.types : [annotation];
  if (target.type !== 'ObjectPattern' && !inPlace.some((type) => type?.type === 'TSTypeLiteral')) return parameter;
  return { ...parameter, members: readMembers(types, target, written, context) };
}

function readMembers(
  types: TypeReader,
  target: t.Node,
  written: WrittenType | undefined,
  context: TypeContext,
): Parameter[] {
  const members = new Map<string, Parameter>();
  const add = (name: string, read: ReadType, optional: boolean, location: SourceLocation): void => {
    members.set(name, { name, ...typed(read, optional), hasDefault: false, rest: false, location });
  };
  for (const { name, type, optional, location } of written ? membersOf(types, written) : [])
    add(name, type ? types.read(type) : UNTYPED, optional, location);
  for (const property of target.type === 'ObjectPattern' ? target.properties : []) {
    const name = keyOf(property);
    if (name === undefined || property.type !== 'ObjectProperty') continue;
    if (!members.has(name)) add(name, UNTYPED, false, context.scope.source.at(property.start!));
    if (split(property.value).hasDefault) members.set(name, { ...members.get(name)!, hasDefault: true });
  }
  return [...members.values()];
}

function typed(read: ReadType, optional: boolean): Pick<Parameter, 'type' | 'optional' | 'nullable'> {
  return { type: read.shape, optional: optional || read.optional === true, nullable: read.nullable === true };
}
