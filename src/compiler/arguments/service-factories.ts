import type { Parameter, Signature } from '../../analysis/signature.js';
import type { ServiceSpec } from '../../model/service-spec.js';
import { reference, type ReferenceValue, type ServiceFactoryValue } from '../../model/value.js';
import { rewriteSpec } from '../../model/walk-values.js';
import { quote, type Id } from '../../model/id.js';
import { fail } from '../../support/fault.js';
import { memo } from '../../support/memo.js';
import type { Compilation } from '../compilation.js';
import { INNER } from '../passes/resolve-decorators.js';

/** The names by which an argument can be given: the parameters', and their members'. */
export function parameterNamesOf(signature: Pick<Signature, 'parameters'> | undefined): string[] {
  const withMembers = (parameter: Parameter): Parameter[] => [parameter, ...(parameter.members?.()?.all ?? [])];
  return (signature?.parameters ?? []).flatMap(withMembers).flatMap(({ name }) => name ?? []);
}

/** Gives each service factory a transient copy of its service, in which the call's arguments take their places. */
export class ServiceFactories {
  readonly #copies = new Map<Id, Map<string, string>>();
  readonly #unfilled: [Id, ServiceSpec][] = [];

  /** `written` holds definitions as they were before their arguments were filled. */
  constructor(
    private readonly compilation: Compilation,
    private readonly written: ReadonlyMap<ServiceSpec, ServiceSpec>,
  ) {}

  /** Gives the new copies, whose own arguments have yet to be filled. */
  expandIn(holder: Id, spec: ServiceSpec): [Id, ServiceSpec][] {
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
    return this.#unfilled.splice(0);
  }

  #expand(holder: Id, value: ServiceFactoryValue): ServiceFactoryValue {
    const { registry, ids, copies, probed, typeArguments } = this.compilation;
    const { location, parameters, returnsPromise } = value;
    const named = ids.resolve((value.service as ReferenceValue).id, location);
    const id = ids.follow(named);
    const target = registry.services.get(id);
    const refuse = (problem: string, hint: string): never =>
      fail(
        'INVALID_ARGUMENT',
        `Service ${quote(holder)} takes a function that builds ${quote(id)}, ${problem}.`,
        location,
        hint,
      );
    if (named === INNER || this.compilation.types.decoratorsOf(named).length > 0)
      refuse('which is decorated', 'Write a factory function that builds it with its decorator.');
    // Linking reports a service that is missing.
    if (!target || copies.has(target)) return value;
    if (target.value || target.synthetic || target.switch)
      refuse('which the container does not build', 'Take a service closure instead.');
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
          // The instance is the caller's, so the container has no more to do with it.
          ambient: undefined,
          start: undefined,
          stop: undefined,
          onSuccess: undefined,
          onFailure: undefined,
          async: returnsPromise || original.async,
        } as const;
        const spec = { ...original, ...changes };
        const copyId = this.compilation.addCopy(id, spec, `${ids.nameOf(id)}(${parameters!.join(', ')})`);
        for (const table of [probed, typeArguments] as Map<ServiceSpec, unknown>[])
          if (table.has(target)) table.set(spec, table.get(target));
        this.#unfilled.push([copyId, spec]);
        return copyId;
      },
    );
    return { ...value, service: { ...reference(copy, location), ifOff: (value.service as ReferenceValue).ifOff } };
  }
}
