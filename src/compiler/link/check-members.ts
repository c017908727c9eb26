import { isRequired } from '../../analysis/signature.js';
import type { Code } from '../../model/code.js';
import { quote } from '../../model/id.js';
import { lifecycleMethodsOf } from '../../model/service-spec.js';
import { didYouMean } from '../../runtime/suggest.js';
import { BuildError, type Fault } from '../../support/fault.js';
import { isProjectCode, isTypeScript } from '../../support/file-kinds.js';
import type { SourceLocation } from '../../support/source-location.js';
import { calleeOf, type Creator } from '../arguments/creators.js';
import { ServiceTypes } from '../arguments/service-types.js';
import type { Compilation } from '../compilation.js';
import type { MethodUse, Plan, PlannedService } from '../plan.js';
import { checkProcessor } from './link-env-helpers.js';

/** Checks each service against the facts of its code, and finds whether its factory has to be awaited. */
export async function checkMembers(
  compilation: Compilation,
  plan: Plan,
  used: ReadonlyMap<PlannedService, unknown>,
): Promise<void> {
  // Nobody hears of the faults of a scanned service that is not used.
  const checks = plan.services
    .filter((service) => !compilation.broken.has(service.spec) && (used.has(service) || service.spec.origin !== 'scan'))
    .map((service) => ({ service, location: service.spec.location }));
  const { facts } = compilation.reflection;
  const results = await facts.learn(checks, ({ service }) =>
    new MemberCheck(compilation, service).run(used.has(service)),
  );
  for (const [at, { service }] of checks.entries()) {
    const result = results[at]!;
    service.faults.push(...(result instanceof BuildError ? result.found : result.faults));
    if (result instanceof BuildError) continue;
    service.warnings.push(...result.warnings);
    service.awaited = result.awaited;
  }
  for (const processor of plan.envProcessors) checkProcessor(compilation, processor);
}

class MemberCheck {
  readonly faults: Fault[] = [];
  readonly warnings: Fault[] = [];
  awaited = false;

  constructor(
    private readonly compilation: Compilation,
    private readonly service: PlannedService,
  ) {}

  /** What may cost an import is only asked of a service that is used. */
  run(isUsed: boolean): this {
    const { compilation, service } = this;
    const { spec, making } = service;
    if (making.kind === 'new') this.#constructorOf(making.class.code, making.args.length, isUsed);
    for (const use of service.methodsCalled) this.#method(use);
    if (making.kind === 'new') this.#takesNoArguments(making.class.code);
    if (isUsed && (spec.factory ?? spec.value)) this.#lifecycleOfProduct();
    for (const { method, location } of spec.calls)
      this.#unawaited({ code: service.class?.code, member: { kind: 'method', name: method } }, `${method}()`, location);
    if (spec.configurator)
      this.#unawaited(calleeOf(compilation, spec.configurator, spec), 'its configurator', spec.configurator.location);
    const mayAsk = isUsed && making.kind !== 'provided' && this.faults.length === 0;
    this.awaited = mayAsk && (spec.factory ? new ServiceTypes(compilation).isAwaited(spec) : spec.async === true);
    return this;
  }

  #constructorOf(type: Code, given: number, isUsed: boolean): void {
    const { facts } = this.compilation.reflection;
    const { spec } = this.service;
    const construction = facts.construction(type, given, spec.autowire === true);
    if (construction?.visibility) {
      const hint = `Name the static method that builds it, as in "constructor: ${this.#staticFactoryOf(type)}"; or give the service a "factory".`;
      const problem = `cannot be built with new, since its constructor is ${construction.visibility}`;
      this.faults.push(this.#fault('INVALID_CLASS', problem, construction.location ?? spec.location, hint));
    }
    if (facts.isAbstract(type)) {
      const hint = 'Name a class that extends it, or make this id an alias of such a service.';
      this.warnings.push(
        this.#fault('INVALID_CLASS', `is built from ${type.name}, which is an abstract class`, spec.location, hint),
      );
    }
    const unseen = spec.autowire && given === 0 && isUsed ? facts.unseenConstructor(type) : undefined;
    if (unseen) {
      const problem = `cannot be autowired: it runs the constructor of ${unseen.written}, which takes arguments, but cannot be traced to a declaration`;
      const hint =
        'Check its import, and that its types are installed; or give the class a constructor, or the service its "arguments".';
      this.faults.push(this.#fault('AUTOWIRE_FAILED', problem, unseen.location, hint));
    }
    const missing = construction?.parameters.slice(given).find(({ isRequired }) => isRequired);
    if (!missing || spec.autowire || !isTypeScript(type.site?.module ?? '')) return;
    const problem = `gives its constructor no argument for ${missing.name ? `"${missing.name}"` : 'its options'}, which is required`;
    const warning = this.#fault('INVALID_ARGUMENT', problem, spec.location, 'Give it, or turn on "autowire".');
    this.warnings.push({ ...warning, alsoAt: missing.location });
  }

  #staticFactoryOf(type: Code): string {
    const { analysis } = this.compilation.reflection;
    const makesOne = (name: string): boolean => {
      const signature = analysis.signatureOf(type, { kind: 'static', name });
      const result = signature?.visibility ? undefined : signature?.returns?.()?.type;
      return result !== undefined && (result.promised ?? result).key === analysis.instanceOf(type)?.key;
    };
    return analysis.typeOf(type)?.memberNames.find(makesOne) ?? 'create';
  }

  /** Refuses a method that is surely not there. What a factory or a wither returns is not known. */
  #method({ owner, method, isIntercepted, location }: MethodUse): void {
    const { facts } = this.compilation.reflection;
    if ('code' in owner) {
      const { answer, known } = facts.hasStatic(owner.code, method, location);
      if (answer !== 'no') return;
      const hint = didYouMean(method, known) ?? 'For a method of an instance, name the service instead of its class.';
      this.faults.push(
        this.#fault(
          'METHOD_NOT_FOUND',
          `calls the static method ${method}(), which that class does not have`,
          location,
          hint,
        ),
      );
      return;
    }
    const { spec, making } = owner;
    if (
      making.kind !== 'new' ||
      spec.calls.some((call) => call.returnsClone) ||
      spec.properties.some(({ key }) => key === method)
    )
      return;
    const type = making.class.code;
    const { answer, known } = facts.hasMethod(
      type,
      method,
      spec.calls.map((call) => call.method),
    );
    if (answer === 'yes') return;
    const verb = isIntercepted ? 'has an interceptor for' : 'calls';
    const [hint, problem] = [didYouMean(method, known), `${verb} ${method}(), which the class ${type.name} does not`];
    if (answer === 'no')
      this.faults.push(this.#fault('METHOD_NOT_FOUND', `${problem} have`, location, hint ?? 'Correct the name.'));
    else if (hint) this.warnings.push(this.#fault('METHOD_NOT_FOUND', `${problem} declare`, location, hint));
  }

  /** `init` and `dispose` are left to the linter, since released configs have them. */
  #takesNoArguments(type: Code): void {
    const [{ spec }, file] = [this.service, type.site?.module ?? ''];
    for (const name of isProjectCode(file) && isTypeScript(file) ? lifecycleMethodsOf(spec) : []) {
      const signature = this.compilation.reflection.facts.signatureOf(type, { kind: 'method', name });
      const [first] = signature?.parameters ?? [];
      if (!first || !isRequired(first)) continue;
      const problem = `calls ${name}() with no arguments, but it requires ${first.name ? `"${first.name}"` : 'one'}`;
      this.faults.push(
        this.#fault('INVALID_ARGUMENT', problem, spec.location, 'Take that in the constructor, or make it optional.'),
      );
    }
  }

  /** A misspelt `stop` or `on_failure` would otherwise show only at the worst moment. */
  #lifecycleOfProduct(): void {
    const { spec } = this.service;
    const methods = spec.calls.some((call) => call.returnsClone) ? [] : lifecycleMethodsOf(spec);
    const types = methods.length > 0 ? new ServiceTypes(this.compilation) : undefined;
    const type = types?.mayHaveTypes(spec) ? types.offerOf(spec)?.type : undefined;
    if (!type?.hasKnownAncestry || type.isUnresolved || type.form.kind === 'record') return;
    for (const method of methods.filter((name) => !type.partAt(name))) {
      const hint = didYouMean(method, type.memberNames) ?? "Correct the name, or the factory's return type.";
      this.faults.push(
        this.#fault('METHOD_NOT_FOUND', `calls ${method}(), which ${type.label} does not have`, spec.location, hint),
      );
    }
  }

  /** Only a warning, since the work may be meant to go on in the background. */
  #unawaited({ code, member }: Creator, what: string, location: SourceLocation): void {
    if (!code || !this.compilation.reflection.facts.isPlainlyAsync(code, member)) return;
    const problem = `calls ${what}, which is async, and nothing awaits it`;
    this.warnings.push(this.#fault('ASYNC_CONFLICT', problem, location, 'Use an "init" method, or an async factory.'));
  }

  #fault(code: string, problem: string, location: SourceLocation, hint: string): Fault {
    return { code, message: `Service ${quote(this.service.name)} ${problem}.`, location, hint };
  }
}
