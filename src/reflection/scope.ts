import type * as t from '@babel/types';
import type { SourceFile } from '../support/source-location.js';
import { addCommonJsExports } from './common-js-exports.js';
import { isDeclarationFile } from '../support/file-kinds.js';
import { bare, keyOf, nameOf } from './syntax.js';

/** The names of a file, a `declare module`, a namespace or a block. */
export interface Scope {
  readonly kind: 'scope';
  readonly source: SourceFile;
  readonly parent?: Scope;
  /** What sets its names apart from others in the file: `Outer.` in a namespace. */
  readonly prefix: string;
  /** Where declarations are visible from outside without `export`. */
  readonly ambient: boolean;
  readonly locals: Map<string, Binding>;
  readonly exports: Map<string, Binding>;
  /** The specifiers of `export * from`. */
  readonly stars: string[];
  /** `export =` or `module.exports =`. */
  whole?: Binding;
  /** The `declare module 'name'` blocks. */
  modules?: Map<string, Scope>;
  hasEsmExports?: boolean;
}

/** All that one scope declares under one name: a class may come with an interface, a function with overloads. */
export interface Declaration {
  readonly kind: 'declaration';
  readonly name: string;
  readonly scope: Scope;
  readonly nodes: t.Node[];
  namespace?: Scope;
}

export type Binding =
  | Declaration
  /** No `name` means the module itself. */
  | { readonly kind: 'import'; readonly specifier: string; readonly name?: string; readonly scope: Scope }
  /** Another name for what `node` refers to, or for its `member`. */
  | { readonly kind: 'alias'; readonly node: t.Node; readonly member?: string; readonly scope: Scope };

export function buildScope(statements: readonly t.Node[], source: SourceFile, parent?: Scope, prefix = ''): Scope {
  const scope = emptyScope(source, parent, prefix, isDeclarationFile(source.file));
  for (const statement of statements) addStatement(scope, statement);
  return scope;
}

function emptyScope(source: SourceFile, parent: Scope | undefined, prefix: string, ambient: boolean): Scope {
  return { kind: 'scope', source, parent, prefix, ambient, locals: new Map(), exports: new Map(), stars: [] };
}

/** What an exported expression stands for: something declared elsewhere, or itself under the name of the export. */
export function bindingOf(scope: Scope, expression: t.Node, exportName: string): Binding {
  const node = bare(expression);
  if (node.type === 'AssignmentExpression')
    return bindingOf(scope, node.left.type === 'Identifier' ? node.left : node.right, exportName);
  if (node.type === 'Identifier' || node.type === 'MemberExpression' || node.type === 'CallExpression')
    return { kind: 'alias', node, scope };
  const name = ('id' in node ? nameOf(node.id) : undefined) ?? exportName;
  return { kind: 'declaration', name, scope, nodes: [node] };
}

function addStatement(scope: Scope, node: t.Node): void {
  switch (node.type) {
    case 'ImportDeclaration':
      for (const each of node.specifiers) {
        const name =
          each.type === 'ImportSpecifier'
            ? nameOf(each.imported)
            : each.type === 'ImportDefaultSpecifier'
              ? 'default'
              : undefined;
        scope.locals.set(each.local.name, { kind: 'import', specifier: node.source.value, name, scope });
      }
      return;
    case 'ExportAllDeclaration':
      scope.hasEsmExports = true;
      scope.stars.push(node.source.value);
      return;
    case 'ExportNamedDeclaration':
      scope.hasEsmExports = true;
      return addNamedExports(scope, node);
    case 'ExportDefaultDeclaration': {
      scope.hasEsmExports = true;
      const [name] = declare(scope, node.declaration);
      const binding = name === undefined ? bindingOf(scope, node.declaration, 'default') : scope.locals.get(name)!;
      scope.exports.set('default', binding);
      return;
    }
    case 'TSExportAssignment':
      scope.whole = bindingOf(scope, node.expression, 'default');
      return;
    case 'ExpressionStatement':
      if (!scope.parent) addCommonJsExports(scope, node.expression, (value, name) => bindingOf(scope, value, name));
      return;
    default:
      for (const name of declare(scope, node))
        if (node.type === 'TSImportEqualsDeclaration' && node.isExport)
          scope.exports.set(name, scope.locals.get(name)!);
  }
}

function addNamedExports(scope: Scope, node: t.ExportNamedDeclaration): void {
  for (const name of node.declaration ? declare(scope, node.declaration) : [])
    scope.exports.set(name, scope.locals.get(name)!);
  for (const each of node.specifiers) {
    const local = each.type === 'ExportSpecifier' ? each.local : undefined;
    const binding: Binding = node.source
      ? { kind: 'import', specifier: node.source.value, name: nameOf(local), scope }
      : { kind: 'alias', node: local!, scope };
    scope.exports.set(nameOf(each.exported)!, binding);
  }
}

/** Adds what a statement declares, and gives the names. */
function declare(scope: Scope, node: t.Node): string[] {
  switch (node.type) {
    case 'ClassDeclaration':
    case 'FunctionDeclaration':
    case 'TSDeclareFunction':
    case 'TSInterfaceDeclaration':
    case 'TSTypeAliasDeclaration':
    case 'TSEnumDeclaration':
      return node.id ? [merge(scope, node.id.name, node).name] : [];
    case 'VariableDeclaration':
      return node.declarations.flatMap((declarator) => declareVariable(scope, declarator));
    case 'TSModuleDeclaration':
      return declareNamespace(scope, node);
    case 'TSImportEqualsDeclaration': {
      const target = node.moduleReference;
      const binding: Binding =
        target.type === 'TSExternalModuleReference'
          ? { kind: 'import', specifier: target.expression.value, scope }
          : { kind: 'alias', node: target, scope };
      scope.locals.set(node.id.name, binding);
      return [node.id.name];
    }
    default:
      return [];
  }
}

function declareVariable(scope: Scope, declarator: t.VariableDeclarator): string[] {
  const { id, init } = declarator;
  if (id.type === 'Identifier') return [merge(scope, id.name, declarator).name];
  if (id.type !== 'ObjectPattern' || !init) return [];
  return id.properties.flatMap((property) => {
    const [member, name] = [keyOf(property), property.type === 'ObjectProperty' ? nameOf(property.value) : undefined];
    if (member === undefined || name === undefined) return [];
    scope.locals.set(name, { kind: 'alias', node: init, member, scope });
    return [name];
  });
}

function declareNamespace(scope: Scope, node: t.TSModuleDeclaration): string[] {
  const body = node.body;
  if (!body || node.kind === 'global') return [];
  const name = nameOf(node.id)!;
  let inner: Scope;
  if (node.id.type === 'StringLiteral') {
    inner = scope.modules?.get(name) ?? emptyScope(scope.source, scope, '', true);
    (scope.modules ??= new Map()).set(name, inner);
  } else {
    const ambient = scope.ambient || node.declare === true || body.type !== 'TSModuleBlock';
    inner = merge(scope, name, node).namespace ??= emptyScope(scope.source, scope, `${scope.prefix}${name}.`, ambient);
  }
  for (const statement of body.type === 'TSModuleBlock' ? body.body : [body]) addStatement(inner, statement);
  return node.id.type === 'StringLiteral' ? [] : [name];
}

function merge(scope: Scope, name: string, node: t.Node): Declaration {
  const known = scope.locals.get(name);
  const declaration: Declaration =
    known?.kind === 'declaration' ? known : { kind: 'declaration', name, scope, nodes: [] };
  declaration.nodes.push(node);
  scope.locals.set(name, declaration);
  return declaration;
}
