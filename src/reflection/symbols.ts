import path from 'node:path';
import type * as t from '@babel/types';
import { SourceFile } from '../support/source-location.js';
import { isBuiltinModule } from '../support/file-kinds.js';
import { memo } from '../support/memo.js';
import type { Project } from './project.js';
import { bindingOf, buildScope, type Binding, type Declaration, type Scope } from './scope.js';
import { GLOBAL_MODULE, globalNamed, isGlobalFunction } from './sites.js';
import { annotationOf, bare, isClass, keyOf, nameOf, requiredBy } from './syntax.js';

/** What a name leads to: something declared, or a whole module. */
export type Entity = Declaration | Scope;

/** Follows names through imports, re-exports and namespaces to their declarations. */
export class Symbols {
  /** Stand-ins for the platform's modules and globals, where there are no declarations to read. */
  readonly #platform = new Map<string, Scope>();
  readonly #builtinOf = new Map<Scope, string>();
  /** The bindings being followed, so that a circle of re-exports ends. */
  readonly #following = new Set<Binding | Scope>();

  constructor(private readonly project: Project) {}

  moduleAt(specifier: string, fromFile: string): Scope | undefined {
    const module = this.project.resolver.resolve(specifier, fromFile, 'types')?.module;
    if (module === undefined) return undefined;
    if (isBuiltinModule(module)) return this.#builtin(specifier, module);
    const scope = this.project.sources.scopeOf(module);
    return scope && ((!scope.hasEsmExports && scope.modules?.get(specifier)) || scope);
  }

  /** Follows an export's name, then its members. */
  at(start: Entity | undefined, names: readonly string[]): Entity | undefined {
    return names.reduce<Entity | undefined>((entity, name) => entity && this.#memberOf(entity, name), start);
  }

  /** What an expression or a type's name refers to. */
  resolve(reference: t.Node, scope: Scope): Entity | undefined {
    const node = bare(reference);
    switch (node.type) {
      case 'Identifier': {
        const binding = this.lookup(node.name, scope);
        return binding ? this.follow(binding) : this.global(node.name);
      }
      case 'TSQualifiedName':
        return this.at(this.resolve(node.left, scope), [node.right.name]);
      case 'MemberExpression':
        return this.at(this.resolve(node.object, scope), [keyOf(node) ?? '']);
      case 'TSTypeQuery':
        return this.resolve(node.exprName, scope);
      case 'TSImportType': {
        const module = this.moduleAt(node.argument.value, scope.source.file);
        return this.at(module, namesIn(node.qualifier));
      }
      case 'CallExpression': {
        const specifier = requiredBy(node);
        if (specifier !== undefined) return this.moduleAt(specifier, scope.source.file);
        const isInterop = /^_+(?:import|interop|toESM)/.test(nameOf(node.callee) ?? '');
        return isInterop && node.arguments[0] ? this.resolve(node.arguments[0], scope) : undefined;
      }
      default:
        return undefined;
    }
  }

  lookup(name: string, scope: Scope | undefined): Binding | undefined {
    return scope && (scope.locals.get(name) ?? this.lookup(name, scope.parent));
  }

  follow(binding: Binding): Entity | undefined {
    if (binding.kind === 'declaration') return binding;
    return this.#once(binding, () => {
      const { scope } = binding;
      const [start, name] =
        binding.kind === 'import'
          ? [this.moduleAt(binding.specifier, scope.source.file), binding.name]
          : [this.resolve(binding.node, scope), binding.member];
      return this.at(start, name === undefined ? [] : [name]);
    });
  }

  /** The declaration behind an entity, past `export =`. */
  declarationOf(entity: Entity | undefined): Declaration | undefined {
    if (entity?.kind !== 'scope') return entity;
    const { whole } = entity;
    return whole && this.#once(entity, () => this.declarationOf(this.follow(whole)));
  }

  /** Like `declarationOf`, and also past `const Other = Name`. */
  valueOf(entity: Entity | undefined): Declaration | undefined {
    const declaration = this.declarationOf(entity);
    const target = declaration && this.#aliasedBy(declaration);
    return (target && this.#once(declaration, () => this.valueOf(target))) ?? declaration;
  }

  global(name: string): Declaration | undefined {
    return typeof globalNamed(name) === 'function' ? this.#standIn(GLOBAL_MODULE, name) : undefined;
  }

  exportNamesOf(file: string): Set<string> {
    const scopes = new Set([this.project.sources.scopeOf(file)]);
    for (const scope of scopes)
      for (const star of scope?.stars ?? []) scopes.add(this.moduleAt(star, scope!.source.file));
    return new Set([...scopes].flatMap((scope) => [...(scope?.exports.keys() ?? [])]));
  }

  #memberOf(entity: Entity, name: string): Entity | undefined {
    if (entity.kind === 'scope') return this.#builtinMember(entity, name) ?? this.#exportOf(entity, name, new Set());
    const inner = entity.namespace && this.#exportOf(entity.namespace, name, new Set());
    if (inner) return inner;
    const target = this.#aliasedBy(entity);
    if (target) return this.#once(entity, () => this.#memberOf(target, name));
    const nodes = entity.nodes.flatMap(staticMembersOf).filter((member) => keyOf(member) === name);
    const value = nodes[0] && 'value' in nodes[0] ? (nodes[0].value as t.Node | null) : undefined;
    const qualified = `${entity.name}.${name}`;
    if (value) return this.follow(bindingOf(entity.scope, value, qualified));
    return nodes.length > 0 ? { kind: 'declaration', name: qualified, scope: entity.scope, nodes } : undefined;
  }

  #exportOf(scope: Scope, name: string, visited: Set<Scope>): Entity | undefined {
    if (visited.has(scope)) return undefined;
    visited.add(scope);
    const binding = scope.exports.get(name);
    if (binding) return this.follow(binding);
    const whole = scope.whole && this.follow(scope.whole);
    if (name === 'default')
      return (
        (whole?.kind === 'scope' && this.#exportOf(whole, name, visited)) ||
        (whole ?? (scope.hasEsmExports && !scope.ambient ? undefined : scope))
      );
    const member =
      whole?.kind === 'scope' ? this.#exportOf(whole, name, visited) : whole && this.#memberOf(whole, name);
    if (member) return member;
    for (const star of scope.stars) {
      const module = this.moduleAt(star, scope.source.file);
      const found = module && this.#exportOf(module, name, visited);
      if (found) return found;
    }
    const local = scope.ambient ? scope.locals.get(name) : undefined;
    return local?.kind === 'declaration' ? local : undefined;
  }

  #aliasedBy({ nodes, scope }: Declaration): Entity | undefined {
    const variable = nodes.find((node) => node.type === 'VariableDeclarator');
    const target = variable && (variable.init ?? annotationOf(variable.id));
    return target ? this.resolve(target, scope) : undefined;
  }

  #builtin(specifier: string, module: string): Scope {
    const types = this.project.resolver.resolve('@types/node', this.project.namingFile(''), 'types')?.module;
    const name = module.slice('node:'.length);
    const modules = types && this.project.sources.scopeOf(path.join(path.dirname(types), `${name}.d.ts`))?.modules;
    const scope =
      (modules && (modules.get(specifier) ?? modules.get(module) ?? modules.get(name))) || this.#platformScope(module);
    this.#builtinOf.set(scope, module);
    return scope;
  }

  /** `URL` from node:url is the global; and Node's classes have keys even where @types/node is not installed. */
  #builtinMember(scope: Scope, name: string): Entity | undefined {
    const module = this.#builtinOf.get(scope);
    const isStandIn = scope.source.file === module;
    if (module === undefined || !(isStandIn || this.global(name))) return undefined;
    const all = require(module) as Record<string, unknown>;
    const value = name === 'default' ? all : all[name];
    if (isGlobalFunction(value)) return this.global(value.name);
    if (!isStandIn) return undefined;
    return typeof value === 'function' ? this.#standIn(module, value.name) : name === 'default' ? scope : undefined;
  }

  #standIn(module: string, name: string): Declaration {
    const scope = this.#platformScope(module);
    return memo(scope.locals, name, (): Binding => ({ kind: 'declaration', name, scope, nodes: [] })) as Declaration;
  }

  #platformScope(module: string): Scope {
    return memo(this.#platform, module, () => buildScope([], new SourceFile(module, '')));
  }

  #once<T>(step: Binding | Scope, work: () => T | undefined): T | undefined {
    if (this.#following.has(step)) return undefined;
    this.#following.add(step);
    try {
      return work();
    } finally {
      this.#following.delete(step);
    }
  }
}

/** The expression or declaration that makes a node's value: for a variable, its initial value. */
export function definitionOf(node: t.Node): t.Node {
  if (node.type === 'VariableDeclarator' && node.init) return definitionOf(bare(node.init));
  // tsc writes `let A = A_1 = class A {}` for a decorated class.
  return node.type === 'AssignmentExpression' ? definitionOf(node.right) : node;
}

/** Whether nothing of a declaration is left at run time. */
export function isErased({ nodes }: Declaration): boolean {
  return nodes.length > 0 && nodes.every(isOnlyType);
}

function isOnlyType(node: t.Node | null | undefined): boolean {
  if (node?.type === 'ExportNamedDeclaration') return isOnlyType(node.declaration);
  if (node?.type === 'TSModuleDeclaration') return isOnlyType(node.body);
  if (node?.type === 'TSModuleBlock') return node.body.every(isOnlyType);
  return node?.type === 'TSInterfaceDeclaration' || node?.type === 'TSTypeAliasDeclaration';
}

export function classNodeOf(declaration: Declaration | undefined): t.Class | undefined {
  return declaration?.nodes.map(definitionOf).find(isClass);
}

function staticMembersOf(node: t.Node): readonly t.Node[] {
  const definition = definitionOf(node);
  if (isClass(definition)) return definition.body.body.filter((member) => 'static' in member && member.static);
  if (definition.type === 'ObjectExpression') return definition.properties;
  const type = definition.type === 'VariableDeclarator' ? annotationOf(definition.id) : undefined;
  return type?.type === 'TSTypeLiteral' ? type.members : [];
}

function namesIn(name: t.TSEntityName | null | undefined): string[] {
  if (!name) return [];
  return name.type === 'Identifier' ? [name.name] : [...namesIn(name.left), name.right.name];
}
