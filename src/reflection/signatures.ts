import type * as t from '@babel/types';
import { SourceFile } from '../support/source-location.js';
import type { ClassTypes } from './class-types.js';
import { isTypeScript } from '../support/file-kinds.js';
import { memo } from '../support/memo.js';
import { isObjectLike } from './module-exports.js';
import type { Member, Parameter, Signature } from './reflection.js';
import { buildScope, type Declaration } from './scope.js';
import { readSignature } from './signature-reader.js';
import { isGlobalFunction } from './sites.js';
import { classNodeOf } from './symbols.js';
import { isClass, keyOf, nameOf, parseProgram } from './syntax.js';
import { canBeService, type TypeReader } from './type-reader.js';
import { enter, parentArguments, type WrittenType } from './written-type.js';
import { parentClassOf, type ValueDeclarations } from './value-declarations.js';

const NO_PARAMETERS: Signature = { parameters: [], returnsPromise: false };
/** What can be said of a function of the engine's. */
const ANY_ARGUMENTS: Signature = {
  parameters: [
    {
      name: 'args',
      type: { kind: 'other', text: '' },
      optional: false,
      nullable: false,
      hasDefault: false,
      rest: true,
    },
  ],
  returnsPromise: false,
};

/** Finds the signature of a class, function or method in the best place that has it. */
export class Signatures {
  readonly #known = new Map<unknown, Map<string, Signature | undefined>>();

  constructor(
    private readonly declarations: ValueDeclarations,
    private readonly types: TypeReader,
    private readonly classTypes: ClassTypes,
  ) {}

  of(value: unknown, member: Member): Signature | undefined {
    if (!isObjectLike(value)) return undefined;
    const known = memo(this.#known, value, () => new Map<string, Signature | undefined>());
    return memo(known, 'name' in member ? `${member.kind} ${member.name}` : member.kind, () => {
      const signature = this.#find(value, member);
      return signature && this.#withMetadata(signature, value, member);
    });
  }

  #find(value: object, member: Member): Signature | undefined {
    const declaration = this.declarations.of(value);
    if (member.kind === 'function') return (declaration && this.#ofFunction(declaration)) ?? this.#fromText(value);
    if (typeof value !== 'function') {
      if (member.kind === 'constructor') return undefined;
      const own = this.declarations.memberOf(declaration, member.name);
      const inherited = (): Signature | undefined => this.of(value.constructor, { ...member, kind: 'method' });
      return (own && this.#ofFunction(own)) ?? this.#fromText(dataProperty(value, member.name)) ?? inherited();
    }
    const declared = declaration && this.#declared(declaration, member, new Set());
    if (declared) return declared;
    // The text of Node's own classes does not show which parameters are optional.
    if (member.kind === 'constructor' && declaration?.nodes.length === 0) return ANY_ARGUMENTS;

    const parent = parentClassOf(value);
    if (member.kind === 'constructor')
      return this.#fromText(value) ?? (parent ? this.of(parent, member) : NO_PARAMETERS);
    const own = dataProperty(member.kind === 'static' ? value : value.prototype, member.name);
    return this.#fromText(own) ?? this.of(parent, member);
  }

  #ofFunction({ nodes, scope }: Declaration): Signature | undefined {
    return readSignature(this.types, nodes, { scope });
  }

  /** Walks up the classes for as long as their source names the next one. */
  #declared(
    declaration: Declaration,
    member: Member,
    visited: Set<Declaration>,
    args?: readonly WrittenType[],
  ): Signature | undefined {
    if (visited.has(declaration)) return undefined;
    visited.add(declaration);
    const owner = classNodeOf(declaration);
    const { scope } = declaration;
    if (member.kind === 'static') {
      const own = this.declarations.memberOf(declaration, member.name);
      if (own) return this.#ofFunction(own);
    } else if (member.kind === 'method') {
      for (const part of [owner, ...declaration.nodes]) {
        const body: t.Node[] = isClass(part) || part?.type === 'TSInterfaceDeclaration' ? part.body.body : [];
        const nodes = body.filter((node) => keyOf(node) === member.name && !('static' in node && node.static));
        if (nodes.length > 0) return readSignature(this.types, nodes, enter({ scope }, part, args));
      }
    } else {
      if (!owner) return this.#ofFunction(declaration);
      const nodes = constructorsOf(owner, isTypeScript(scope.source.file));
      if (nodes.length > 0) return readSignature(this.types, nodes, enter({ scope }, owner, args));
      if (!owner.superClass) return NO_PARAMETERS;
    }
    const parent = this.types.parentOf(declaration);
    return parent && this.#declared(parent, member, visited, parentArguments(declaration, args));
  }

  /** `undefined` for a class with no constructor of its own. */
  #fromText(value: unknown): Signature | undefined {
    if (typeof value !== 'function') return undefined;
    const text = Function.prototype.toString.call(value);
    if (/\{\s*\[native code\]\s*\}$/.test(text)) return ANY_ARGUMENTS;
    for (const wrapped of [`(${text})`, `({${text}})`]) {
      const node = expressionIn(wrapped);
      if (!node) continue;
      const nodes = isClass(node)
        ? constructorsOf(node, false)
        : node.type === 'ObjectExpression'
          ? node.properties
          : [node];
      const signature = readSignature(this.types, nodes, { scope: buildScope([], new SourceFile('', wrapped)) });
      return signature && { ...signature, parameters: signature.parameters.map(withoutLocation) };
    }
    return ANY_ARGUMENTS;
  }

  /** Fills in the types that the source does not give from those that `emitDecoratorMetadata` recorded. */
  #withMetadata(signature: Signature, value: object, member: Member): Signature {
    const { getMetadata } = Reflect as { getMetadata?: (key: string, target: object, name?: string) => unknown };
    const isBlank = ({ type, rest }: Parameter): boolean => type.kind === 'other' && type.text === '' && !rest;
    if (!getMetadata || !signature.parameters.some(isBlank)) return signature;
    const target = member.kind === 'method' && typeof value === 'function' ? (value.prototype as object) : value;
    const name = 'name' in member ? member.name : undefined;
    const recorded = getMetadata('design:paramtypes', target, name);
    if (!Array.isArray(recorded) || this.#overridesRecorded(target, name)) return signature;
    const parameters = signature.parameters.map((parameter, at): Parameter => {
      const type: unknown = recorded[at];
      if (!isBlank(parameter) || typeof type !== 'function') return parameter;
      if (isGlobalFunction(type) && !canBeService(type.name))
        return { ...parameter, type: { kind: 'other', text: type.name } };
      return { ...parameter, type: { kind: 'named', key: this.classTypes.typesOf(type)[0]!, name: type.name } };
    });
    return { ...signature, parameters };
  }

  /** Metadata is inherited, even by an undecorated class whose own constructor or method takes something else. */
  #overridesRecorded(target: object, name: string | undefined): boolean {
    const reflect = Reflect as unknown as { hasOwnMetadata(key: string, target: object, name?: string): boolean };
    for (let at: object | null = target; at; at = Object.getPrototypeOf(at) as object | null) {
      if (reflect.hasOwnMetadata('design:paramtypes', at, name)) return false;
      if (name === undefined ? this.#fromText(at) : Object.hasOwn(at, name)) return true;
    }
    return false;
  }
}

/** Leaves out the constructor that a compiler adds only to pass its arguments on and set fields. */
function constructorsOf(owner: t.Class, isSource: boolean): t.Node[] {
  const nodes = owner.body.body.filter((node) => 'kind' in node && node.kind === 'constructor');
  const [only] = nodes;
  if (isSource || only?.type !== 'ClassMethod' || only.params.length > 1) return nodes;
  const [parameter] = only.params;
  const passedOn = !parameter ? 'arguments' : parameter.type === 'RestElement' ? nameOf(parameter.argument) : '';
  const [first] = only.body.body;
  const opening = first?.type === 'ExpressionStatement' ? first.expression : undefined;
  const call = opening?.type === 'SequenceExpression' ? opening.expressions[0] : opening;
  if (call?.type !== 'CallExpression' || call.callee.type !== 'Super' || call.arguments.length !== 1) return nodes;
  const [argument] = call.arguments;
  return argument?.type === 'SpreadElement' && nameOf(argument.argument) === passedOn ? [] : nodes;
}

function expressionIn(text: string): t.Node | undefined {
  try {
    const [statement] = parseProgram(text, 'function.js').program.body;
    return statement?.type === 'ExpressionStatement' ? statement.expression : undefined;
  } catch {
    return undefined;
  }
}

/** Runs no getter. */
function dataProperty(holder: unknown, name: string): unknown {
  return isObjectLike(holder) ? Object.getOwnPropertyDescriptor(holder, name)?.value : undefined;
}

function withoutLocation(parameter: Parameter): Parameter {
  const members = parameter.members?.map(withoutLocation);
  return { ...parameter, location: undefined, ...(members && { members }) };
}
