import { createHash } from 'node:crypto';
import { Code, exportPathOf } from '../../model/code.js';
import type { Id } from '../../model/id.js';
import type { ServiceSpec } from '../../model/service-spec.js';
import { isPlainObject } from '../../runtime/plain-data.js';
import { isCode } from '../../support/file-kinds.js';
import { memo } from '../../support/memo.js';
import type { SourceLocation } from '../../support/source-location.js';
import type { Compilation } from '../compilation.js';
import { Filling } from './filling.js';
import type { Lookups, TypeIndex } from './type-index.js';

/** The arguments are filled again after a user's late pass. */
const rounds = new WeakMap<Compilation, number>();

/** What an earlier build gave one service. */
interface Kept {
  /** Of all the definitions, in which each `Code` has its place in `codes`. */
  readonly fingerprint: string;
  readonly codes: ReadonlyMap<Code, number>;
  readonly result: Filling['result'];
  /** What the index had for each key that was looked up, and for each service by the place of its id. */
  readonly found: ReadonlyMap<string | number, readonly object[]>;
}

/**
 * The arguments that earlier builds found. They hold while the definitions are the same, the service's own source is
 * unchanged, and so is that of every service that it was given or that was passed over.
 */
export class KeptFillings {
  readonly #index: TypeIndex;
  readonly #places = new Map<Code, number>();
  readonly #codes: readonly Code[];
  readonly #ids: readonly Id[];
  readonly #placesOfIds: ReadonlyMap<Id, number>;
  readonly #fingerprint: string;
  readonly #round: number;

  constructor(private readonly compilation: Compilation) {
    const { registry, types, input } = compilation;
    const definitions = [[...registry.services], [...registry.aliases], [...registry.typeIds], [...input.outputs]];
    rounds.set(compilation, (this.#round = (rounds.get(compilation) ?? 0) + 1));
    this.#index = types.index;
    this.#fingerprint = createHash('sha1').update(this.#spell(definitions)).digest('hex');
    this.#codes = [...this.#places.keys()];
    this.#ids = [...registry.services.keys()];
    this.#placesOfIds = new Map(this.#ids.map((id, at) => [id, at]));
  }

  recall(id: Id, spec: ServiceSpec): Filling | undefined {
    const kept = this.#slotOf(id, spec).kept;
    if (kept?.fingerprint !== this.#fingerprint) return undefined;
    for (const [key, before] of kept.found) {
      const now = this.#index.entriesAt(typeof key === 'number' ? { id: this.#ids[key]! } : key);
      if (now.length !== before.length || now.some((entry, at) => entry !== before[at])) return undefined;
    }
    const filling = new Filling(this.compilation, id, spec);
    Object.assign(
      filling.result,
      withCodes(kept.result, (code) => this.#codes[kept.codes.get(code)!]!),
    );
    return Object.assign(filling, { isRecalled: true });
  }

  /** Only a filling that said nothing and changed nothing else is kept. */
  remember(filling: Filling, { keys, ids, isOpenEnded }: Lookups): void {
    const { id, spec, result, faults, deferred, warnings } = filling;
    const { types } = this.compilation;
    const slot = this.#slotOf(id, spec);
    slot.kept = undefined;
    if (isOpenEnded || filling.dependsOnOrder || faults.all.length + deferred.length + warnings.length > 0) return;
    const signature = types.creationOf(spec);
    if (!signature || signature.isGeneric || signature.isBorrowed || spec.decorates || namesTypes(spec)) return;
    const found = new Map<string | number, readonly object[]>();
    for (const key of keys) found.set(key, this.#index.entriesAt(key));
    for (const each of ids)
      if (this.#placesOfIds.has(each)) found.set(this.#placesOfIds.get(each)!, this.#index.entriesAt({ id: each }));
    let isKnown = true;
    const copy = withCodes(result, (code) => ((isKnown &&= this.#places.has(code)), code));
    if (isKnown) slot.kept = { fingerprint: this.#fingerprint, codes: this.#places, result: copy, found };
  }

  #slotOf(id: Id, spec: ServiceSpec): { kept?: Kept } {
    return this.compilation.types.keep(
      spec,
      `arguments of ${this.#placesOfIds.get(id)} in round ${this.#round}`,
      () => ({}),
    );
  }

  #spell(value: unknown): string {
    if (typeof value !== 'object' || value === null)
      return typeof value === 'string' ? JSON.stringify(value) : String(value);
    if (value instanceof Code) {
      const { site, kind, name, live } = value;
      const isNew = !this.#places.has(value);
      const place = memo(this.#places, value, () => this.#places.size);
      return isNew ? `<${kind} ${name} ${Boolean(live)} ${site?.module} ${site && exportPathOf(site)}>` : `<${place}>`;
    }
    if (Array.isArray(value)) return `[${value.map((item) => this.#spell(item)).join()}]`;
    if (!isPlainObject(value) || isGivenValue(value)) return '?';
    let text = '{';
    for (const key in value) {
      if (key === 'location') text += placeInConfig(value[key] as SourceLocation | undefined);
      // A file's rules have been applied by now.
      else if (value[key] !== undefined && key !== 'fileRules') text += `${key}:${this.#spell(value[key])},`;
    }
    return `${text}}`;
  }
}

/** The arguments that are kept hold their places in the config. One in a source file is dropped with that file's facts. */
function placeInConfig(location: SourceLocation | undefined): string {
  if (!location || isCode(location.file)) return '';
  const { file, line, column, end } = location;
  return `${file}:${line}:${column}:${end?.line}:${end?.column},`;
}

/** A value of the user's own, which is known only by its identity. */
function isGivenValue({ kind, value }: Record<string, unknown>): boolean {
  return kind === 'given' && !(value instanceof Code);
}

/** Such a key stands for a type in a file that the service need not import. */
function namesTypes({ bindings, arguments: args, calls }: ServiceSpec): boolean {
  const keyed = [...bindings, ...args, ...calls.flatMap((call) => call.arguments)];
  return keyed.some(({ key }) => typeof key === 'string' && key.includes('#'));
}

/** A copy of plain data. Each build has a `Code` of its own for a class. */
function withCodes<T>(data: T, replace: (code: Code) => Code): T {
  if (typeof data !== 'object' || data === null) return data;
  if (data instanceof Code) return replace(data) as T;
  if (Array.isArray(data)) return data.map((item: unknown) => withCodes(item, replace)) as T;
  if (!isPlainObject(data) || isGivenValue(data)) return data;
  const copy: Record<string, unknown> = {};
  for (const key in data) copy[key] = key === 'location' ? data[key] : withCodes(data[key], replace);
  return copy as T;
}
