import type * as t from '@babel/types';
import type { SourceLocation } from '../support/source-location.js';
import type { Declaration } from './scope.js';
import { annotationOf, keyOf } from './syntax.js';
import { MAX_ALIAS_DEPTH, type TypeReader } from './type-reader.js';
import { enter, type TypeContext, type WrittenType } from './written-type.js';

export interface ObjectMember {
  readonly name: string;
  readonly type?: WrittenType;
  readonly optional: boolean;
  readonly location: SourceLocation;
}

/** The members of an object type, inherited ones first. A name may come twice, and then the later one counts. */
export function membersOf(types: TypeReader, written: WrittenType, trail: readonly Declaration[] = []): ObjectMember[] {
  const { node, context } = written;
  const of = (type: WrittenType | undefined, inside = trail): ObjectMember[] =>
    type ? membersOf(types, type, inside) : [];
  if (node.type === 'TSTypeLiteral') return listed(node.members, context);
  if (node.type === 'TSParenthesizedType') return of({ node: node.typeAnnotation, context });
  if (node.type === 'TSIntersectionType') return node.types.flatMap((part) => of({ node: part, context }));
  if (node.type === 'TSUnionType') {
    const parts = node.types.filter((part) => !part.type.endsWith('Keyword'));
    return parts.length === 1 ? of({ node: parts[0]!, context }) : [];
  }

  const use = types.useOf(written);
  if (use?.kind === 'generic') return of(use.argument, []);
  if (use?.kind === 'global') return mapped(use.name, of(use.args[0]), use.args[1]?.node);
  if (use?.kind !== 'declared' || trail.includes(use.declaration) || (context.depth ?? 0) > MAX_ALIAS_DEPTH) return [];
  const { declaration, args } = use;
  const inside = [...trail, declaration];
  const aliased = types.aliasedBy(declaration, args, context.depth);
  if (aliased) return of(aliased, inside);
  return declaration.nodes.flatMap((part) => {
    const own = enter({ scope: declaration.scope, depth: (context.depth ?? 0) + 1 }, part, args);
    if (part.type === 'ClassDeclaration') return listed(part.body.body.filter(isPublicField), own);
    if (part.type !== 'TSInterfaceDeclaration') return [];
    const inherited = (part.extends ?? []).flatMap((base) => of({ node: base, context: own }, inside));
    return [...inherited, ...listed(part.body.body, own)];
  });
}

function isPublicField(member: t.Node): boolean {
  return member.type === 'ClassProperty' && !member.static && (member.accessibility ?? 'public') === 'public';
}

function listed(members: readonly t.Node[], context: TypeContext): ObjectMember[] {
  return members.flatMap((member) => {
    const name = keyOf(member);
    if (name === undefined) return [];
    const node = member.type === 'TSMethodSignature' && member.kind !== 'get' ? member : annotationOf(member);
    const optional = 'optional' in member && member.optional === true;
    const location = context.scope.source.at((member as t.TSPropertySignature).key.start!);
    return [{ name, type: node && { node, context }, optional, location }];
  });
}

/** TypeScript's own utility types. */
function mapped(utility: string, members: ObjectMember[], keys: t.Node | undefined): ObjectMember[] {
  const literals = keys?.type === 'TSUnionType' ? keys.types : [keys];
  const names = literals.map((key) =>
    key?.type === 'TSLiteralType' && key.literal.type === 'StringLiteral' ? key.literal.value : undefined,
  );
  switch (utility) {
    case 'Readonly':
    case 'NonNullable':
      return members;
    case 'Partial':
    case 'Required':
      return members.map((member) => ({ ...member, optional: utility === 'Partial' }));
    case 'Pick':
    case 'Omit':
      return members.filter((member) => names.includes(member.name) === (utility === 'Pick'));
    default:
      return [];
  }
}
