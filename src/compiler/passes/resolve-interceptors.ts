import { inBatches } from '../../analysis/batches.js';
import { guarded } from '../../analysis/doubt.js';
import type { Method } from '../../analysis/signature.js';
import { quote, type Id } from '../../model/id.js';
import { lifecycleMethodsOf, type Interception, type ServiceSpec } from '../../model/service-spec.js';
import { didYouMean } from '../../runtime/suggest.js';
import { Faults, type Fault } from '../../support/fault.js';
import type { SourceLocation } from '../../support/source-location.js';
import type { Compilation } from '../compilation.js';
import type { TypeInfo } from '../../analysis/type-info.js';

/** Finds the methods of each interceptor that names none, and checks the rest against the service's type. */
export function resolveInterceptors(compilation: Compilation): void {
  const { registry, interceptedMethods, broken, ids } = compilation;
  const subjects: [Id, ServiceSpec][] = [];
  for (const [id, spec] of registry.services) {
    if (!spec.interceptors || spec.abstract || broken.has(spec)) continue;
    const isOwn = ({ with: service }: Interception): boolean =>
      service.kind === 'reference' && ids.targetOf(service) === id;
    const kept = spec.interceptors.filter((each) => !each.isFromRule || !(spec.synthetic ?? isOwn(each)));
    spec.interceptors = kept.length > 0 ? kept : undefined;
    if (kept.length > 0 && spec.synthetic) {
      const hint = 'Wrap the value before you provide it.';
      compilation.reject(id, spec, 'INVALID_DEFINITION', 'is synthetic, so it cannot be intercepted', { hint });
    } else if (kept.length > 0) subjects.push([id, spec]);
  }
  const checks = inBatches(subjects, ([id, spec]) => {
    const check = new InterceptorCheck(compilation, id, spec);
    check.faults.attempt(() => guarded(spec.location, () => check.run()));
    return check;
  });
  for (const { spec, methods, faults, warnings } of checks) {
    interceptedMethods.set(spec, methods);
    for (const fault of faults.all) compilation.deferredFaults(spec).add(fault);
    for (const warning of warnings) compilation.warnIfUsed(spec, warning);
  }
}

class InterceptorCheck {
  readonly methods = new Map<SourceLocation, readonly string[]>();
  readonly faults = new Faults();
  readonly warnings: Fault[] = [];

  constructor(
    private readonly compilation: Compilation,
    private readonly id: Id,
    readonly spec: ServiceSpec,
  ) {}

  run(): void {
    const { compilation, spec } = this;
    const { types, reflection } = compilation;
    // Linking checks the named methods of a class, for which plain JavaScript needs no compiler.
    const needsType = types.mayHaveTypes(spec) || spec.interceptors!.some(({ methods }) => !methods);
    const type = needsType ? types.offerOf(spec)?.type : undefined;
    const all = type ? reflection.analysis.methodsOf(type) : [];
    const calledByKiln = [
      spec.init,
      spec.dispose,
      ...lifecycleMethodsOf(spec),
      ...spec.calls.map(({ method }) => method),
    ];
    for (const each of spec.interceptors!) {
      const { methods: named, location } = each;
      const covered = all.filter(({ name }) => (named ? named.includes(name) : !calledByKiln.includes(name)));
      const kept = this.#withoutSynchronous(each, covered);
      if (!named)
        this.methods.set(
          location,
          kept.map(({ name }) => name),
        );
      if (named) for (const name of type && types.mayHaveTypes(spec) ? named : []) this.#checkNamed(type!, name, each);
      else this.#checkCoverage(type, covered, each);
    }
  }

  #checkNamed(type: TypeInfo, name: string, interception: Interception): void {
    const member = type.partAt(name)?.present();
    // Linking reports a member that a class lacks, since it may have to import the class to know.
    if (member ? member.isAny || member.isCallable : !(this.spec.factory ?? this.spec.value)) return;
    const hint = didYouMean(name, type.memberNames) ?? 'Correct the name.';
    this.faults.add(this.#fault('METHOD_NOT_FOUND', `has no method ${name}() to intercept`, interception, hint));
  }

  /** For an interceptor that names no methods. */
  #checkCoverage(type: TypeInfo | undefined, covered: readonly Method[], interception: Interception): void {
    const { code, reflection, types } = this.compilation;
    const fault = (problem: string): Fault =>
      this.#fault('INVALID_DEFINITION', problem, interception, 'Name them under "methods".');
    const untyped = types.mayHaveTypes(this.spec) ? undefined : code.of(this.spec.class);
    if (!type || type.form.kind === 'record')
      this.faults.add(fault('has no type that shows which methods to intercept'));
    else if (untyped && /\.prototype\b/.test(reflection.analysis.changeOf(untyped)?.message ?? ''))
      this.warnings.push(fault('may have methods that its class does not declare, and those are not intercepted'));
    else if (covered.length === 0 && !interception.isFromRule)
      this.warnings.push(fault('has no public methods to intercept'));
  }

  /** An async interceptor would make a synchronous method return a promise, which none of its callers expects. */
  #withoutSynchronous(interception: Interception, methods: readonly Method[]): readonly Method[] {
    const { registry, ids, types } = this.compilation;
    const { with: service } = interception;
    const id = service.kind === 'reference' ? ids.resolveQuietly(service) : '';
    const layers = [registry.services.get(ids.follow(id)) ?? [], types.decoratorsOf(id)].flat();
    const isAsync = methods.length > 0 && layers.some((layer) => this.#givesPromise(layer));
    const synchronous = isAsync ? methods.filter(({ signature }) => signature.firstResult?.().isPromise === false) : [];
    if (synchronous.length === 0) return methods;
    const names = synchronous.map(({ name }) => `${name}()`).join(', ');
    const problem = `has an async interceptor, which cannot take the synchronous ${names}`;
    const hint =
      'Name only async methods under "methods", or have intercept() return a promise only when proceed() does.';
    const fault = this.#fault('ASYNC_CONFLICT', problem, interception, hint);
    if (interception.methods) this.faults.add(fault);
    else this.warnings.push(fault);
    return methods.filter((method) => !synchronous.includes(method));
  }

  #givesPromise(interceptor: ServiceSpec): boolean {
    const signature = this.compilation.types.methodOf(interceptor, 'intercept');
    return signature?.isAsync === true || signature?.firstResult?.().isPromise === true;
  }

  #fault(code: string, problem: string, { location }: Interception, hint: string): Fault {
    return { code, message: `Service ${quote(this.id)} ${problem}.`, location, hint };
  }
}
