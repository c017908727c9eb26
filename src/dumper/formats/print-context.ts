import path from 'node:path';
import type { Declarations, ExtensionBlock, ParameterDeclaration } from '../../definition/declarations.js';
import { fail } from '../../definition/fault.js';
import type { ServiceSpec } from '../../definition/service-spec.js';
import type { SourceLocation } from '../../definition/source-location.js';
import type { CodeRef, Value } from '../../definition/value.js';
import type { ServiceId } from '../../runtime/service-id.js';

export interface PrintOptions {
  /** Absolute. Relative paths are rewritten to start from its folder. */
  readonly outFile: string;
  namespaceOf(alias: string): string;
  aliasOf(namespace: string): string | undefined;
  /** The `specifier#Export`, as seen from `outFile`, of a class or function that was given as a value. */
  referenceOf?(value: unknown, location: SourceLocation): string;
}

export function cannotConvert(problem: string, location: SourceLocation, hint?: string): never {
  return fail('CANNOT_CONVERT', problem, location, hint);
}

/** Names things as the printed file has to name them, from where it will be. */
export class PrintContext {
  readonly #file: string;
  readonly #options: PrintOptions;
  /** Placeholders that stand for a class, whose parameters therefore hold paths. */
  readonly #classPlaceholders = new Set<string>();

  constructor(declarations: Declarations, options: PrintOptions) {
    this.#file = declarations.file;
    this.#options = options;
    for (const block of [declarations, ...declarations.whens]) {
      const [call] = block.builderCalls ?? [];
      if (call) {
        const hint = 'Register it in kiln.config.ts, and convert the rest.';
        cannotConvert('An extension or a compiler pass is code, which cannot be converted.', call.location, hint);
      }
      for (const service of block.services) if (service.kind !== 'alias') this.#noteClasses(service.spec);
    }
  }

  /** Also for the key of a binding or an argument, which may start with a type. */
  id(id: ServiceId, location: SourceLocation): string {
    return typeof id === 'string' ? this.#reference(id, location) : this.#given(id, location);
  }

  code(code: CodeRef): string {
    return code.kind === 'named'
      ? this.#reference(code.reference, code.location)
      : this.#given(code.value, code.location);
  }

  expression(source: string, location: SourceLocation): string {
    return source.replace(/(?<=\bservice\(\s{0,9}(['"]))\.\.?\/[^'"\\]*(?=\1)/g, (id) => this.#reference(id, location));
  }

  /** The path or glob of an import or a scan. */
  path(written: string): string {
    if (written.startsWith('%') || path.isAbsolute(written)) return written;
    const moved = this.#move(written, this.#file);
    return written.startsWith('./') ? moved : moved.replace(/^\.\/(?=.)/, '');
  }

  parameterValue({ name, value }: ParameterDeclaration): Value {
    if (value.kind !== 'literal' || typeof value.value !== 'string') return value;
    return this.#classPlaceholders.has(`%${name}%`)
      ? { ...value, value: this.#reference(value.value, value.location) }
      : value;
  }

  alias({ target, location }: ExtensionBlock): string {
    if ('alias' in target) return target.alias;
    const hint = 'Register the extension, so that its alias is known.';
    return (
      this.#options.aliasOf(target.namespace) ??
      cannotConvert(`No extension has the namespace "${target.namespace}".`, location, hint)
    );
  }

  namespace({ target }: ExtensionBlock): string {
    return 'namespace' in target ? target.namespace : this.#options.namespaceOf(target.alias);
  }

  /** A prefix for the extension's namespace. Only a suggestion. */
  prefix({ target }: ExtensionBlock): string {
    return 'alias' in target ? target.alias : (this.#options.aliasOf(target.namespace) ?? 'extension');
  }

  #noteClasses(spec: ServiceSpec): void {
    const owners = [spec.factory, spec.configurator].map((callable) =>
      callable?.kind === 'static' ? callable.class : undefined,
    );
    for (const code of [spec.class, ...owners]) {
      if (code?.kind === 'named' && code.reference.startsWith('%')) this.#classPlaceholders.add(code.reference);
    }
    for (const layer of spec.stack ?? []) this.#noteClasses(layer);
  }

  #given(value: unknown, location: SourceLocation): string {
    return this.#options.referenceOf?.(value, location) ?? cannotConvert('This value has no name to write.', location);
  }

  #reference(reference: string, location: SourceLocation): string {
    return /^\.\.?\//.test(reference) ? this.#move(reference, location.file || this.#file) : reference;
  }

  #move(relative: string, namedIn: string): string {
    const [from, to] = [path.dirname(namedIn), path.dirname(this.#options.outFile)];
    if (from === to) return relative;
    const moved = path.relative(to, path.resolve(from, relative));
    const slashed = moved.replaceAll(path.sep, '/') + (moved && relative.endsWith('/') ? '/' : '');
    return path.isAbsolute(moved) || /^\.\.(?:\/|$)/.test(slashed) ? slashed : `./${slashed}`;
  }
}
