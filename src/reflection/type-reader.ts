import path from 'node:path';
import type * as t from '@babel/types';
import { memo } from './memo.js';
import type { TypeKey, TypeShape } from './reflection.js';
import type { Declaration, Scope } from './scope.js';
import { GLOBAL_MODULE } from './sites.js';
import { classNodeOf, type Symbols } from './symbols.js';
import { annotationOf, isClass, nameOf } from './syntax.js';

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
const MAX_ALIAS_DEPTH = 50;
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
      return path
        .relative(this.projectDir, source.file)
        .replaceAll('\\', '/')
        .replace(/^(?!\.\.\/)/, './');
    });
    const key = `${file}#${prefix}${declaration.name}`;
    this.#declarations.set(key, declaration);
    return key;
  }

  declarationOf(key: TypeKey): Declaration | undefined {
    return this.#declarations.get(key);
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
        const present = node.types.filter((type) => !/^TS(?:Null|Undefined|Void)Keyword$/.test(type.type));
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
    const named = (): TypeShape => {
      const { name, scope } = declaration;
      const shown = name === 'default' ? path.basename(scope.source.file).replace(/\..*/, '') : name;
      return { kind: 'named', key: this.keyOf(declaration), name: shown };
    };
    const aliased = this.aliasedBy(declaration, args, depth);
    if (!aliased)
      return declaration.nodes.some((node) => node.type === 'TSEnumDeclaration') ? undefined : { shape: named() };
    const read = this.read(aliased);
    const { shape } = read;
    const isPlain =
      /Keyword$/.test(aliased.node.type) ||
      (shape.kind === 'other' && (shape.unresolved || this.useOf(aliased)?.kind === 'generic'));
    return shape.kind === 'named' || holdsService(shape) || isPlain ? read : { ...read, shape: named() };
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
    return declaration ? { kind: 'declared', declaration, args } : { kind: 'unresolved' };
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
  basesOf(declaration: Declaration): Declaration[] {
    const { scope } = declaration;
    const owner = classNodeOf(declaration);
    const written = [
      ...(owner?.implements ?? []),
      ...declaration.nodes.flatMap((node): readonly t.Node[] => {
        if (node.type === 'TSInterfaceDeclaration') return node.extends ?? [];
        const aliased = node.type === 'TSTypeAliasDeclaration' ? node.typeAnnotation : undefined;
        return aliased?.type === 'TSIntersectionType' ? aliased.types : [];
      }),
    ];
    const bases = written.flatMap((node) => {
      const { shape } = this.read({ node, context: { scope } });
      return shape.kind === 'named' ? (this.#declarations.get(shape.key) ?? []) : [];
    });
    const parent = this.parentOf(declaration);
    return parent ? [parent, ...bases] : bases;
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
        return this.#readGlobal(use.name, use.args[0]) ?? other(written);
    }
  }

  #readGlobal(name: string, argument: WrittenType | undefined): ReadType | undefined {
    if (argument && /^(?:Readonly)?Array$/.test(name))
      return { shape: { kind: 'array', item: this.read(argument).shape } };
    if (argument && name === 'Iterable') return { shape: { kind: 'iterable', item: this.read(argument).shape } };
    if (argument && name === 'Readonly') return this.read(argument);
    if (argument && name === 'NonNullable') return { shape: this.read(argument).shape };
    const declaration = canBeService(name) ? this.symbols.global(name) : undefined;
    return declaration && this.readDeclared(declaration);
  }
}

/** Whether the global class of this name says anything of the service that is wanted. */
export function canBeService(globalName: string): boolean {
  return !NEVER_SERVICES.has(globalName);
}

/** The context inside a declaration that may have type parameters. */
export function enter(context: TypeContext, node: t.Node | undefined, args: readonly WrittenType[] = []): TypeContext {
  const declared = (node as t.TSTypeAliasDeclaration | undefined)?.typeParameters;
  if (declared?.type !== 'TSTypeParameterDeclaration') return context;
  const generics = new Map(context.generics);
  declared.params.forEach((parameter, at) => generics.set(parameter.name, args[at]));
  return { ...context, generics };
}

function declaresType(node: t.Node): boolean {
  return isClass(node) || node.type === 'TSInterfaceDeclaration' || node.type === 'TSTypeAliasDeclaration';
}

/** `() => Mailer` does. `() => Date` does not, so an alias of it is a type of its own. */
function holdsService(shape: TypeShape): boolean {
  switch (shape.kind) {
    case 'named':
      return !shape.key.startsWith(`${GLOBAL_MODULE}#`);
    case 'array':
    case 'iterable':
      return holdsService(shape.item);
    case 'closure':
      return holdsService(shape.result);
    case 'other':
      return false;
  }
}

function textOf({ node, context }: WrittenType): string {
  return context.scope.source.text.slice(node.start!, node.end!).replace(/\s+/g, ' ');
}

function other(written: WrittenType): ReadType {
  return { shape: { kind: 'other', text: textOf(written) } };
}
