import type { DataKind, Given, GivenShape } from '../../analysis/given.js';
import { envTypesOf, processorTypes, type ProcessorTypes } from '../../model/env-types.js';
import { splitPlaceholders, type EnvType } from '../../model/placeholder-text.js';
import { casesOf, type ServiceSpec } from '../../model/service-spec.js';
import type {
  CodeRef,
  CollectionValue,
  ListValue,
  MapValue,
  ReferenceValue,
  Scalar,
  Value,
} from '../../model/value.js';
import { CONTAINER_ID } from '../../runtime/service-id.js';
import { quote } from '../../model/id.js';
import type { SourceLocation } from '../../support/source-location.js';
import type { ServiceTypes } from '../arguments/service-types.js';
import type { Compilation } from '../compilation.js';

type Description = GivenShape & Pick<Given, 'shown' | 'env'>;

const ENV_KINDS: Record<Exclude<EnvType, 'unknown'>, readonly [DataKind, string]> = {
  string: ['string', 'text'],
  boolean: ['boolean', 'a boolean'],
  integer: ['number', 'a number'],
  float: ['number', 'a number'],
  list: ['list', 'a list'],
  map: ['map', 'a map'],
};
const MEMBERS = {
  iterator: ['iterator', 'size', 'entries'],
  locator: ['size', 'get', 'getAsync', 'has', 'keys'],
  scopedLocator: ['size', 'run', 'has', 'keys'],
};
const UNKNOWN: Description = { kind: 'unknown', shown: 'a value' };
const TEXT: Description = { kind: 'data', kinds: ['string'], shown: 'text' };
const LONGEST_SHOWN = 40;

/** Says what each value of a definition will be at run time. It lasts for one synchronous stretch. */
export class ValueDescriber {
  readonly #processors: ProcessorTypes;

  constructor(
    private readonly compilation: Compilation,
    private readonly services: ServiceTypes,
  ) {
    this.#processors = processorTypes(compilation.registry.services.values());
  }

  /** `undefined` for a missing optional service. `usedAt` is the place that names the parameter which holds the value. */
  describe(value: Value, usedAt?: SourceLocation): Given | undefined {
    const isWritten = value.kind === 'literal' && !usedAt;
    const expanded = isWritten ? this.compilation.parameters.expand(value, 'A service') : value;
    const location = usedAt ?? value.location;
    const description = this.#describe(expanded, expanded === value ? usedAt : location);
    if (!description) return undefined;
    const isParameter = expanded !== value && isWritten && /^%[^%]+%$/.test(String(value.value)) && !description.env;
    const isRenamed = isParameter && !String(value.value).startsWith('%env(');
    return {
      ...description,
      location,
      shown: isRenamed ? `${value.value}, which is ${description.shown}` : description.shown,
    };
  }

  service(spec: ServiceSpec, name: string): Description {
    const offer = spec.value && spec.value.kind !== 'constant' && !spec.class ? undefined : this.services.offerOf(spec);
    if (!offer && spec.switch)
      return {
        kind: 'oneOf',
        options: casesOf(spec).flatMap((each) => this.describe(each) ?? []),
        shown: `the service ${name}`,
      };
    if (!offer) return (spec.value && !spec.class && this.describe(spec.value, spec.value.location)) || UNKNOWN;
    const absent = spec.class ? undefined : offer.optional ? 'undefined' : offer.nullable ? 'null' : undefined;
    const shown = `the service ${name}, of the type ${offer.type.label}${absent ? ` | ${absent}` : ''}`;
    return { kind: 'typed', type: offer.type, absent, shown };
  }

  #describe(value: Value, usedAt: SourceLocation | undefined): Description | undefined {
    switch (value.kind) {
      case 'literal':
        return typeof value.value === 'string' ? this.#text(value.value) : scalar(value.value);
      case 'list':
        return { kind: 'list', items: this.#items(value, usedAt), shown: 'a list' };
      case 'map':
        return this.#object(value, usedAt);
      case 'constant':
        return this.#code(value.code);
      case 'reference':
        return value.autowired?.asPromise ? UNKNOWN : this.#reference(value);
      case 'serviceClosure':
      case 'serviceFactory': {
        const result = this.describe(value.service);
        return result && { kind: 'function', result, shown: `a function that gives ${result.shown}` };
      }
      case 'closure':
        return { kind: 'function', shown: 'a function' };
      case 'collection':
        return this.#collection(value);
      case 'bytes':
        return { kind: 'someObject', shown: 'binary data' };
      default:
        return UNKNOWN;
    }
  }

  #text(source: string): Description {
    const parts = splitPlaceholders(source);
    if (parts.every((part) => part.kind === 'text')) return scalar(parts.map(({ text }) => text).join(''));
    const [only, other] = parts;
    if (other || only?.kind !== 'env') return TEXT;
    const types = envTypesOf(only.expression, this.#processors);
    const known = types.flatMap((type) => (type === 'unknown' ? [] : [ENV_KINDS[type]]));
    if (known.length < types.length) return UNKNOWN;
    const shown = `%env(${only.expression})%, which is ${known.map(([, name]) => name).join(' or ')}`;
    return { kind: 'data', kinds: known.map(([kind]) => kind), shown, env: only.expression };
  }

  #items(items: ListValue | MapValue, usedAt?: SourceLocation): Given[] {
    const values = items.kind === 'list' ? items.items : items.entries.map(({ value }) => value);
    return values.flatMap((item) => this.describe(item, usedAt) ?? []);
  }

  #object({ entries, isPartial }: MapValue, usedAt: SourceLocation | undefined): Description {
    if (entries.some(({ key }) => key.includes('%'))) return { kind: 'data', kinds: ['map'], shown: 'a map' };
    const described = new Map<string, Given>();
    for (const { key, value } of entries) {
      const given = this.describe(value, usedAt);
      if (given) described.set(key, given);
    }
    return { kind: 'object', entries: described, mayLack: isPartial, mayExceed: usedAt !== undefined, shown: 'a map' };
  }

  #code(ref: CodeRef): Description {
    const { code, reflection } = this.compilation;
    const found = code.of(ref);
    const type = found?.site && reflection.analysis.typeOf(found);
    if (!type || type.isAny) return UNKNOWN;
    const name = ref.kind === 'named' ? quote(ref.reference) : 'a constant';
    return { kind: 'typed', type, shown: `${name}, of the type ${type.label}` };
  }

  #reference(value: ReferenceValue): Description | undefined {
    const { ids, registry } = this.compilation;
    const named = ids.resolveQuietly(value);
    const id = ids.follow(named);
    const spec = registry.services.get(id);
    const name = quote(ids.nameOf(named));
    if (spec) return this.service(spec, name);
    if (id === CONTAINER_ID) return { kind: 'someObject', shown: 'the container' };
    return value.onMissing === 'ignore' ? undefined : missing(name);
  }

  #collection({ shape, builtAs, items, isScoped }: CollectionValue): Description {
    const described = this.#items(items);
    if (!builtAs)
      return {
        kind: 'holder',
        members: MEMBERS[isScoped ? 'scopedLocator' : shape],
        items: described,
        shown: `a lazy ${shape}`,
      };
    return { kind: 'items', items: described, shown: 'a collection' };
  }
}

export function missing(name: string): Description {
  return { kind: 'scalar', value: null, shown: `null, since ${name} is not defined` };
}

function scalar(value: Scalar): Description {
  if (typeof value !== 'string')
    return { kind: 'scalar', value, shown: typeof value === 'number' ? `the number ${value}` : String(value) };
  const text = value.length > LONGEST_SHOWN ? `${value.slice(0, LONGEST_SHOWN)}...` : value;
  return { kind: 'scalar', value, shown: `the text ${JSON.stringify(text)}` };
}
