import path from 'node:path';
import { isAbsoluteReference } from '../../model/code-reference.js';
import type { Declarations, ExtensionBlock, ParameterDeclaration, Registration } from '../../model/declarations.js';
import { fail } from '../../support/fault.js';
import { newSpec, type ServiceSpec, type TypeArgument } from '../../model/service-spec.js';
import type { SourceLocation } from '../../support/source-location.js';
import { codeRef, type Callable, type CodeRef, type Value } from '../../model/value.js';
import { visitSpec } from '../../model/walk-values.js';
import type { WrittenId } from '../../model/id.js';

export interface PrintOptions {
  /** Absolute. Relative paths are rewritten to start from its folder. */
  readonly outFile: string;
  namespaceOf(alias: string): string;
  aliasOf(namespace: string): string | undefined;
  /** The `specifier#Export`, as seen from `outFile`, of a class or function that was given as a value. */
  referenceOf(value: unknown, location: SourceLocation): string;
}

export function cannotConvert(problem: string, location: SourceLocation, hint?: string): never {
  return fail('CANNOT_CONVERT', problem, location, hint);
}

/** For a value that the compiler makes, which a file can hold only if a program passed it on. */
export function refuseCompiled({ location }: Value): never {
  return cannotConvert('Only the compiler makes this value, so no file can spell it.', location);
}

/** Names things as the printed file has to name them, from where it will be. */
export class PrintContext {
  readonly #file: string;
  readonly #options: PrintOptions;
  /** Placeholders that stand for a class or another export, whose parameters therefore hold paths. */
  readonly #codePlaceholders = new Set<string>();
  /** Where the file sets a parameter to a relative path, by its placeholder. */
  readonly #relativePlaceholders = new Map<string, SourceLocation>();

  constructor(declarations: Declarations, options: PrintOptions) {
    this.#file = declarations.file;
    this.#options = options;
    for (const block of [declarations, ...declarations.whens]) {
      const [call] = block.builderCalls ?? [];
      if (call) {
        const hint = 'Register it in kiln.config.ts, and convert the rest.';
        cannotConvert('An extension or a compiler pass is code, which cannot be converted.', call.location, hint);
      }
      for (const service of block.services) if (service.kind !== 'alias') this.#noteCode(service.spec);
      for (const { spec } of block.instanceof) this.#noteCode(spec);
      if (block.defaults) this.#noteCode({ ...newSpec(block.defaults.location), ...block.defaults });
      for (const { name, value } of block.parameters) {
        if (value.kind === 'literal' && /^\.\.?(?:\/|$)/.test(String(value.value)))
          this.#relativePlaceholders.set(`%${name}%`, value.location);
      }
    }
  }

  /** Also for the key of a binding or an argument, which may start with a type. */
  id(id: WrittenId, location: SourceLocation): string {
    return typeof id === 'string' ? this.#reference(id, location) : this.#options.referenceOf(id, location);
  }

  code(code: CodeRef): string {
    if (code.kind === 'named' && !this.#relativePlaceholders.has(code.reference)) this.#checkMovable(code.reference);
    return code.kind === 'named'
      ? this.#reference(code.reference, code.location)
      : this.#options.referenceOf(code.value, code.location);
  }

  registration({ reference, location }: Registration): string {
    return this.#reference(reference, location);
  }

  /** A keyword is no path, and so stays as it is. */
  typeArgument({ type, location }: TypeArgument): string {
    return this.code(codeRef(type, location));
  }

  expression(source: string, location: SourceLocation): string {
    return source.replace(/(?<=\bservice\(\s{0,9}(['"]))\.{0,2}\/[^'"\\]*(?=\1)/g, (id) =>
      this.#reference(id, location),
    );
  }

  /** The path or glob of an import or a scan. */
  path(written: string): string {
    this.#checkMovable(written);
    if (written.startsWith('%') || path.isAbsolute(written)) return written;
    const moved = movePath(written, this.#file, this.#options.outFile);
    return written.startsWith('./') ? moved : moved.replace(/^\.\/(?=.)/, '');
  }

  parameterValue({ name, value }: ParameterDeclaration): Value {
    if (value.kind !== 'literal' || typeof value.value !== 'string') return value;
    return this.#codePlaceholders.has(`%${name}%`)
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

  #noteCode(spec: ServiceSpec): void {
    const note = (code: CodeRef | undefined): void => {
      if (code?.kind === 'named' && code.reference.startsWith('%')) this.#codePlaceholders.add(code.reference);
    };
    const disposer = typeof spec.dispose === 'object' ? spec.dispose : undefined;
    for (const code of [spec.class, spec.lazyInterface, disposer, codeOf(spec.factory), codeOf(spec.configurator)])
      note(code);
    for (const layer of spec.stack ?? []) this.#noteCode(layer);
    visitSpec(spec, (value) => {
      if (value.kind === 'inline') this.#noteCode(value.spec);
      else if (value.kind === 'constant') note(value.code);
      else if (value.kind === 'closure') note(codeOf(value.callable));
    });
  }

  /** Such a path starts at the file that has it, and its parameter may have other uses, so neither can be rewritten. */
  #checkMovable(written: string): void {
    const location = this.#relativePlaceholders.get(/^%[^%]+%/.exec(written)?.[0] ?? '');
    if (!location || path.dirname(this.#file) === path.dirname(this.#options.outFile)) return;
    const hint = 'Start the parameter with %kernel.project_dir%, or write the output beside this file.';
    cannotConvert(`This parameter makes "${written}" a relative path, which would lead elsewhere.`, location, hint);
  }

  #reference(reference: string, location: SourceLocation): string {
    return /^\.\.?\//.test(reference) || isAbsoluteReference(reference)
      ? movePath(reference, location.file || this.#file, this.#options.outFile)
      : reference;
  }
}

/** A path that starts from the file `namedIn`, as it has to be written in `outFile`. */
export function movePath(relative: string, namedIn: string, outFile: string): string {
  const [from, to] = [path.dirname(namedIn), path.dirname(outFile)];
  if (from === to && !path.isAbsolute(relative)) return relative;
  const moved = path.relative(to, path.resolve(from, relative));
  const slashed = moved.replaceAll(path.sep, '/') + (moved && relative.endsWith('/') ? '/' : '');
  return path.isAbsolute(moved) || /^\.\.(?:\/|$)/.test(slashed) ? slashed : `./${slashed}`;
}

function codeOf(callable: Callable | undefined): CodeRef | undefined {
  return callable?.kind === 'function' ? callable.code : callable?.kind === 'static' ? callable.class : undefined;
}
