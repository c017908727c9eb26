import type { Parameter, Signature } from '../../analysis/signature.js';
import type { ServiceSpec } from '../../model/service-spec.js';
import { reference, type ReferenceValue, type ServiceFactoryValue } from '../../model/value.js';
import { rewriteSpec } from '../../model/walk-values.js';
import { quote, type ServiceId } from '../../runtime/service-id.js';
import { fail } from '../../support/fault.js';
import { memo } from '../../support/memo.js';
import type { Compilation } from '../compilation.js';
import { followAliases } from './follow-aliases.js';

/** The names by which an argument can be given: the parameters', and their members'. */
export function parameterNamesOf(signature: Pick<Signature, 'parameters'> | undefined): string[] {
  const withMembers = (parameter: Parameter): Parameter[] => [parameter, ...(parameter.members?.()?.all ?? [])];
  return (signature?.parameters ?? []).flatMap(withMembers).flatMap(({ name }) => name ?? []);
}

/** Gives each service factory a transient copy of its service, in which the call's arguments take their places. */
export class ServiceFactories {
  readonly #copies = new Map<ServiceId, Map<string, string>>();

  /** `written` holds definitions as they were before their arguments were filled. */
  constructor(
    private readonly compilation: Compilation,
    private readonly written: ReadonlyMap<ServiceSpec, ServiceSpec>,
    private readonly onCopy: (id: ServiceId, spec: ServiceSpec) => void,
  ) {}

  expandIn(holder: ServiceId, spec: ServiceSpec): void {
    rewriteSpec(spec, (value) => {
      if (value.kind !== 'serviceFactory') return value;
      return (
        this.compilation.deferredFaults(spec).attempt(() => this.#expand(holder, value)) ?? {
          kind: 'literal',
          value: null,
          location: value.location,
        }
      );
    });
  }

  #expand(holder: ServiceId, value: ServiceFactoryValue): ServiceFactoryValue {
    const { registry, ids, copies } = this.compilation;
    const { location, parameters, returnsPromise } = value;
    const id = followAliases(this.compilation, ids.resolve((value.service as ReferenceValue).id, location));
    const target = registry.services.get(id);
    // Linking reports a service that is missing.
    if (!target || copies.has(target)) return value;
    const refuse = (problem: string, hint: string): never =>
      fail(
        'INVALID_ARGUMENT',
        `Service ${quote(holder)} takes a function that builds ${quote(id)}, ${problem}.`,
        location,
        hint,
      );
    if (target.value || target.synthetic)
      refuse('which the container does not build', 'Take a service closure instead.');
    if (this.#isDecorated(id))
      refuse('which is decorated', 'Write a factory function that builds it with its decorator.');
    if (!parameters)
      refuse('but no type names its parameters', "List them: !service_factory { service: '@job', parameters: [id] }.");

    const copy = memo(
      memo(this.#copies, id, () => new Map<string, string>()),
      [...parameters!, returnsPromise === true].join(),
      () => {
        const original = this.written.get(target) ?? target;
        const given = parameters!.map((name, position) => ({
          key: `$${name}`,
          value: { kind: 'callArgument', position, location } as const,
        }));
        const changes = {
          arguments: [...original.arguments, ...given],
          lifetime: 'transient',
          lazy: false,
          abstract: false,
          async: returnsPromise || original.async,
        } as const;
        const spec = { ...original, ...changes };
        const copyId = this.compilation.addCopy(id, spec, `${ids.nameOf(id)}(${parameters!.join(', ')})`);
        this.onCopy(copyId, spec);
        return copyId;
      },
    );
    return { ...value, service: reference(copy, location) };
  }

  #isDecorated(id: ServiceId): boolean {
    const { registry, ids } = this.compilation;
    return [...registry.services.values()].some(({ decorates }) => decorates && ids.resolveQuietly(decorates) === id);
  }
}
