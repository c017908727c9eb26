import path from 'node:path';
import type { Compilation } from '../../compiler/compilation.js';
import type { ContainerBuilder } from '../../builder/container-builder.js';
import { ParameterResolver } from '../../model/parameter-resolver.js';
import type { Registry } from '../../model/registry.js';
import type { ServiceSpec, TypeArgument } from '../../model/service-spec.js';
import {
  codeRef,
  type Callable,
  type CodeRef,
  type PlainCollection,
  type ReferenceValue,
  type Value,
} from '../../model/value.js';
import { nameOf, type Id } from '../../model/id.js';
import { dottedPath } from '../../support/relative-specifier.js';
import { orElse } from '../report.js';

const BUILT_AS: Record<PlainCollection, string> = { array: 'an array', map: 'a Map', record: 'a record' };

/** Shows the values of definitions. An `%env()%` stays the placeholder that it is. */
export class ValuePrinter {
  readonly #projectDir: string;
  readonly #registry: Registry;
  readonly #parameters: ParameterResolver;

  constructor(
    builder: ContainerBuilder,
    private readonly compilation: Compilation | undefined,
  ) {
    this.#projectDir = builder.projectDir;
    this.#registry = builder.build.registry;
    this.#parameters = compilation?.parameters ?? new ParameterResolver(this.#registry.parameters, builder.projectDir);
  }

  /** With the parameters that it names replaced, if they can be. */
  expanded(value: Value): Value {
    return orElse(() => this.#parameters.expand(value, 'A value'), value);
  }

  parameterData(name: string): unknown {
    const declared = this.#registry.parameters.get(name);
    return declared && this.data(orElse(() => this.#parameters.get(name, declared.location, name), declared.value));
  }

  /** JSON data, with text for what JSON cannot hold. */
  data(value: Value): unknown {
    if (value.kind === 'list') return value.items.map((item) => this.data(item));
    if (value.kind === 'map')
      return Object.fromEntries(value.entries.map((entry) => [entry.key, this.data(entry.value)]));
    if (value.kind === 'checked') return value.text;
    if (value.kind !== 'literal') return this.text(value);
    const isBeyondJson =
      typeof value.value === 'bigint' || (typeof value.value === 'number' && !Number.isFinite(value.value));
    return isBeyondJson ? String(value.value) : (value.value ?? null);
  }

  /** On one line, much as YAML would say it. */
  text(value: Value): string {
    switch (value.kind) {
      case 'literal':
        return typeof value.value === 'string' ? JSON.stringify(value.value) : String(value.value);
      case 'checked':
        return JSON.stringify(value.text);
      case 'bytes':
        return `!!binary ${value.base64}`;
      case 'list':
        return `[${value.items.map((item) => this.text(item)).join(', ')}]`;
      case 'map': {
        const entries = value.entries.map(
          ({ key, value }) => `${/^[\w$.-]+$/.test(key) ? key : JSON.stringify(key)}: ${this.text(value)}`,
        );
        return entries.length > 0 ? `{ ${entries.join(', ')} }` : '{}';
      }
      case 'constant':
        return `!const ${this.code(value.code)}`;
      case 'reference':
        return this.#reference(value);
      case 'inline':
        return `!service ${this.#maker(value.spec) ?? ''}`;
      case 'serviceClosure':
        return `!service_closure ${this.text(value.service)}`;
      case 'closure':
        return `!closure ${this.callable(value.callable)}`;
      case 'collection':
        return `!${value.shape === 'locator' ? 'service_locator' : 'iterator'} ${this.text(value.items)}${builtAsText(value)}`;
      case 'tagged':
        return `!tagged_${value.shape} ${value.tag}${builtAsText(value)}`;
      case 'expression':
        return `@=${value.source}`;
      case 'consumer':
        return `!consumer ${value.property}`;
      case 'serviceFactory':
        return `!service_factory ${this.text(value.service)}${value.parameters ? ` (${value.parameters.join(', ')})` : ''}`;
      case 'callArgument':
        return `(argument ${value.position + 1} of the call)`;
      case 'abstract':
        return `!abstract ${value.reason}`;
    }
  }

  /** A class, else whatever makes the service. */
  #maker({ class: type, declaredType, factory, value }: ServiceSpec): string | undefined {
    if (type) return this.code(type);
    return factory ? this.callable(factory) : value ? this.text(value) : declaredType?.reference;
  }

  /** From the project's root, once it is loaded; until then, as it was written. */
  code(code: CodeRef): string {
    const found = code.kind === 'given' ? this.#registry.codes.of(code.value) : this.compilation?.code.of(code);
    if (found && found.kind !== 'object' && !found.site?.members.length)
      return this.compilation?.ids.spell(found) ?? nameOf(found);
    // An object given as a value may hold anything, so only its type is shown.
    return code.kind === 'named' ? code.reference : `(${found!.valueType})`;
  }

  /** A path starts at the project's root, since a child may inherit it from a file in another folder. */
  typeArgument({ type, location }: TypeArgument): string {
    if (typeof type !== 'string' || !/^\.\.?\//.test(type) || !location.file) return this.code(codeRef(type, location));
    return dottedPath(this.#projectDir, path.resolve(path.dirname(location.file), type));
  }

  callable(callable: Callable): string {
    switch (callable.kind) {
      case 'function':
        return `${this.code(callable.code)}()`;
      case 'static':
        return `${callable.class ? this.code(callable.class) : '(its class)'}.${callable.method}()`;
      case 'method':
        return `${this.text(callable.service)}${callable.method === undefined ? '' : `.${callable.method}`}()`;
      case 'expression':
        return `@=${callable.source}`;
    }
  }

  #reference({ id, location, onMissing }: ReferenceValue): string {
    const ids = this.compilation?.ids;
    const name = (each: Id): string => ids?.nameOf(each) ?? nameOf(each);
    const named = ids?.resolveQuietly({ id, location }) ?? this.#registry.identify(id);
    const target = (ids ?? this.#registry).follow(named);
    const note = target === named ? '' : ` (alias of ${name(target)})`;
    return `@${onMissing === 'error' ? '' : '?'}${name(named)}${note}`;
  }
}

function builtAsText({ builtAs }: { readonly builtAs?: PlainCollection }): string {
  return builtAs ? ` as ${BUILT_AS[builtAs]}` : '';
}
