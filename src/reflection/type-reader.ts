import path from 'node:path';
import type * as t from '@babel/types';
import { holdsService, isData, isDataType, presentIn } from './data-types.js';
import { memo } from '../support/memo.js';
import type { NamedShape, TypeKey, TypeShape } from './reflection.js';
import { relativePath } from '../support/relative-specifier.js';
import type { Declaration } from './scope.js';
import { classNodeOf, type Symbols } from './symbols.js';
import { annotationOf, isClass, nameOf } from './syntax.js';
import { enter, parentArguments, spelledOut, textOf, type WrittenType } from './written-type.js';

export interface ReadType {
  readonly shape: TypeShape;
  readonly optional?: boolean;
  readonly nullable?: boolean;
}

/** A use of a type by its name. */
export type TypeUse =
  | { readonly kind: 'declared'; readonly declaration: Declaration; readonly args: readonly WrittenType[] }
  | { readonly kind: 'global'; readonly name: string; readonly args: readonly WrittenType[] }
  | { readonly kind: 'generic'; readonly argument?: WrittenType }
  | { readonly kind: 'unresolved' };

/** Only an alias that refers to itself gets this deep. */
export const MAX_ALIAS_DEPTH = 50;
const NEVER_SERVICES = new Set([
  'Object',
  'Function',
  'String',
  'Number',
  'Boolean',
  'Symbol',
  'BigInt',
  'Promise',
  'Array',
]);

/** From type annotations to keys and shapes. */
export class TypeReader {
  readonly #declarations = new Map<TypeKey, Declaration>();
  readonly #fileKeys = new Map<string, string>();

  constructor(
    private readonly symbols: Symbols,
    private readonly projectDir: string,
  ) {}

  keyOf(declaration: Declaration): TypeKey {
    const { source, prefix } = declaration.scope;
    const file = memo(this.#fileKeys, source.file, () => {
      if (!path.isAbsolute(source.file)) return source.file;
      return relativePath(this.projectDir, source.file)
        .replaceAll('\\', '/')
        .replace(/^(?!\.\.\/)/, './');
    });
    const key = `${file}#${prefix}${declaration.name}`;
    this.#declarations.set(key, declaration);
    return key;
  }

  shapeOf(key: TypeKey): NamedShape {
    const declaration = this.#declarations.get(key);
    const shape = declaration && this.readDeclared(declaration)?.shape;
    return shape?.kind === 'named' ? shape : { kind: 'named', key, name: key };
  }

  read(written: WrittenType): ReadType {
    const { node, context } = written;
    const inner = (type: t.Node): ReadType => this.read({ node: type, context });
    switch (node.type) {
      case 'TSParenthesizedType':
        return inner(node.typeAnnotation);
      case 'TSTypeOperator':
        return node.operator === 'readonly' ? inner(node.typeAnnotation) : other(written);
      case 'TSArrayType':
        return { shape: { kind: 'array', item: inner(node.elementType).shape } };
      case 'TSFunctionType': {
        const result = node.parameters.length === 0 && !node.typeParameters ? annotationOf(node) : undefined;
        return result ? { shape: { kind: 'closure', result: inner(result).shape } } : other(written);
      }
      case 'TSUnionType': {
        const present = presentIn(node);
        const read = present.length === 1 ? inner(present[0]!) : other(written);
        const has = (pattern: RegExp): boolean => node.types.some((type) => pattern.test(type.type));
        return {
          shape: read.shape,
          optional: read.optional || has(/Undefined|Void/),
          nullable: read.nullable || has(/TSNull/),
        };
      }
      default: {
        const use = this.useOf(written);
        return use ? this.#readUse(use, written) : other(written);
      }
    }
  }

  /** What a declaration means as a type: for an alias, what it stands for. */
  readDeclared(declaration: Declaration, args: readonly WrittenType[] = [], depth = 0): ReadType | undefined {
    const aliased = this.aliasedBy(declaration, args, depth);
    if (!aliased) return isEnum(declaration) ? undefined : { shape: this.#named(declaration, args) };
    const read = this.read(aliased);
    const { shape } = read;
    // `Brand<string, 'Id'>` and `z.infer<typeof schema>` get their meaning from the alias.
    const isComputed = shape.kind === 'named' && shape.isData && shape.typeArguments;
    const isPlain =
      /Keyword$/.test(aliased.node.type) ||
      (shape.kind === 'other' && (shape.unresolved || this.useOf(aliased)?.kind === 'generic'));
    if ((shape.kind === 'named' && !isComputed) || holdsService(shape) || isPlain) return read;
    const named = this.#named(declaration, args);
    const holdsData = isData(shape) || isDataType(aliased.node, (node) => this.read({ ...aliased, node }).shape);
    return { ...read, shape: holdsData ? { ...named, isData: true } : named };
  }

  #named(declaration: Declaration, typeArguments: readonly WrittenType[]): NamedShape {
    const { name, scope } = declaration;
    const shown = name === 'default' ? path.basename(scope.source.file).replace(/\..*/, '') : name;
    const shape = { kind: 'named', key: this.keyOf(declaration), name: shown } as const;
    if (typeArguments.length === 0) return shape;
    return { ...shape, typeArguments, text: `${shown}<${typeArguments.map(spelledOut).join(', ')}>` };
  }

  /** The named types that a value of this type has: one, or the parts of an intersection. */
  partsOf(written: WrittenType): NamedShape[] {
    const { node, context } = written;
    if (node.type === 'TSIntersectionType') return node.types.flatMap((part) => this.partsOf({ node: part, context }));
    const { shape } = this.read(written);
    return shape.kind === 'named' ? [shape] : [];
  }

  aliasedBy(declaration: Declaration, args: readonly WrittenType[], depth = 0): WrittenType | undefined {
    const alias = declaration.nodes.find((node) => node.type === 'TSTypeAliasDeclaration');
    if (!alias || depth > MAX_ALIAS_DEPTH) return undefined;
    return { node: alias.typeAnnotation, context: enter({ scope: declaration.scope, depth: depth + 1 }, alias, args) };
  }

  /** `undefined` for a type that is spelled out rather than named. */
  useOf({ node, context }: WrittenType): TypeUse | undefined {
    const name =
      node.type === 'TSTypeReference'
        ? node.typeName
        : node.type === 'TSExpressionWithTypeArguments'
          ? node.expression
          : node.type === 'TSImportType'
            ? node
            : undefined;
    if (!name) return undefined;
    const given = (node as t.TSTypeReference).typeParameters?.params ?? [];
    const args = given.map((argument) => ({ node: argument, context }));
    let root: t.Node = name;
    while (root.type === 'TSQualifiedName') root = root.left;
    if (root.type === 'Identifier') {
      if (context.generics?.has(root.name)) return { kind: 'generic', argument: context.generics.get(root.name) };
      if (!this.symbols.lookup(root.name, context.scope)) return { kind: 'global', name: nameOf(name) ?? '', args };
    }
    const declaration = this.asType(this.symbols.declarationOf(this.symbols.resolve(name, context.scope)));
    if (declaration) return { kind: 'declared', declaration, args };
    const holder = name.type === 'TSQualifiedName' ? this.symbols.resolve(name.left, context.scope) : undefined;
    return holder?.kind === 'declaration' && isEnum(holder) ? undefined : { kind: 'unresolved' };
  }

  /** The `x` of `typeof x`. */
  queriedBy({ node, context }: WrittenType): Declaration | undefined {
    return this.symbols.valueOf(this.symbols.resolve(node, context.scope));
  }

  /** A name with no type of its own, such as `const Other = Name`, means the class that it holds. */
  asType(declaration: Declaration | undefined): Declaration | undefined {
    return declaration?.nodes.some(declaresType) ? declaration : this.symbols.valueOf(declaration);
  }

  /** The `T` of `Promise<T>`, also behind aliases. */
  promised(written: WrittenType): WrittenType | undefined {
    const use = this.useOf(written);
    if (use?.kind === 'global') return /^Promise(?:Like)?$/.test(use.name) ? use.args[0] : undefined;
    const next =
      use?.kind === 'declared' ? this.aliasedBy(use.declaration, use.args, written.context.depth) : undefined;
    return next && this.promised(next);
  }

  /** What a class or interface extends and implements, and what an alias intersects. */
  basesOf({ key, typeArguments }: NamedShape): NamedShape[] {
    const declaration = this.#declarations.get(key);
    if (!declaration) return [];
    const inside = (holder: t.Node | undefined, nodes: readonly t.Node[] | null | undefined): NamedShape[] => {
      const context = enter({ scope: declaration.scope }, holder, typeArguments);
      return (nodes ?? []).flatMap((node) => this.partsOf({ node, context }));
    };
    const owner = classNodeOf(declaration);
    const parent = this.parentOf(declaration);
    return [
      ...(parent ? [this.#named(parent, parentArguments(declaration, typeArguments))] : []),
      ...inside(owner, owner?.implements),
      ...declaration.nodes.flatMap((node) => {
        if (node.type === 'TSInterfaceDeclaration') return inside(node, node.extends);
        const aliased = node.type === 'TSTypeAliasDeclaration' ? node.typeAnnotation : undefined;
        return aliased?.type === 'TSIntersectionType' ? inside(node, [aliased]) : [];
      }),
    ];
  }

  /** The class that a class extends, if the source names one. */
  parentOf(declaration: Declaration): Declaration | undefined {
    const parent = classNodeOf(declaration)?.superClass;
    const found = parent ? this.symbols.valueOf(this.symbols.resolve(parent, declaration.scope)) : undefined;
    return found && (classNodeOf(found) || found.nodes.length === 0) ? found : undefined;
  }

  #readUse(use: TypeUse, written: WrittenType): ReadType {
    switch (use.kind) {
      case 'declared':
        return this.readDeclared(use.declaration, use.args, written.context.depth) ?? other(written);
      case 'generic':
        return use.argument ? this.read(use.argument) : other(written);
      case 'unresolved':
        return { shape: { kind: 'other', text: textOf(written), unresolved: true } };
      case 'global':
        return this.#readGlobal(use.name, use.args) ?? other(written);
    }
  }

  #readGlobal(name: string, args: readonly WrittenType[]): ReadType | undefined {
    const [argument] = args;
    if (argument && /^(?:Readonly)?Array$/.test(name))
      return { shape: { kind: 'array', item: this.read(argument).shape } };
    if (argument && name === 'Iterable') return { shape: { kind: 'iterable', item: this.read(argument).shape } };
    if (argument && name === 'Readonly') return this.read(argument);
    if (argument && name === 'NonNullable') return { shape: this.read(argument).shape };
    const declaration = canBeService(name) ? this.symbols.global(name) : undefined;
    return declaration && this.readDeclared(declaration, args);
  }
}

/** Whether the global class of this name says anything of the service that is wanted. */
export function canBeService(globalName: string): boolean {
  return !NEVER_SERVICES.has(globalName);
}

function isEnum({ nodes }: Declaration): boolean {
  return nodes.some((node) => node.type === 'TSEnumDeclaration');
}

function declaresType(node: t.Node): boolean {
  return isClass(node) || node.type === 'TSInterfaceDeclaration' || node.type === 'TSTypeAliasDeclaration';
}

function other(written: WrittenType): ReadType {
  return { shape: { kind: 'other', text: textOf(written) } };
}
