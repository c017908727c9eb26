import { findMismatches } from '../../analysis/find-mismatches.js';
import type { Given } from '../../analysis/given.js';
import { settableTypeOf } from '../../analysis/read-property.js';
import { isRequired, type Parameter, type Signature } from '../../analysis/signature.js';
import { lifecycleMethodsOf, type Argument } from '../../model/service-spec.js';
import type { Callable } from '../../model/value.js';
import { quote } from '../../model/id.js';
import { didYouMean } from '../../runtime/suggest.js';
import type { Fault } from '../../support/fault.js';
import type { SourceLocation } from '../../support/source-location.js';
import { calleeOf } from '../arguments/creators.js';
import type { ServiceTypes } from '../arguments/service-types.js';
import type { Compilation } from '../compilation.js';
import type { PlannedService } from '../plan.js';
import { missing, type ValueDescriber } from './describe-value.js';
import { mismatchWarning } from './mismatch-warning.js';

interface Call {
  /** `its constructor`, `setLogger()`. */
  readonly title: string;
  readonly signature: Signature | undefined;
  readonly args: readonly Given[];
  readonly location: SourceLocation;
  /** The container chooses the arguments, and the callee need not read them all. */
  readonly mayExceed?: boolean;
  /** The build has said already that an argument is missing. */
  readonly mayLack?: boolean;
}

/** Compares all that one service's definition gives to its code with the types that the code declares. */
export class ServiceTypeCheck {
  readonly #user: string;

  constructor(
    private readonly compilation: Compilation,
    private readonly types: ServiceTypes,
    private readonly values: ValueDescriber,
    private readonly service: PlannedService,
  ) {
    this.#user = `Service ${quote(compilation.ids.nameOf(compilation.copies.get(service.spec) ?? service.id))}`;
  }

  run(): Fault[] {
    const { spec } = this.service;
    const disposer = typeof spec.dispose === 'object' ? spec.dispose : undefined;
    return [
      ...this.#creation(),
      ...this.#properties(),
      ...this.#calls(),
      ...this.#callback('its configurator', spec.configurator),
      ...this.#callback('its disposer', disposer && { kind: 'function', code: disposer, location: disposer.location }),
    ];
  }

  #creation(): Fault[] {
    const { spec, making, warnings } = this.service;
    if (making.kind !== 'new' && making.kind !== 'call') return [];
    return this.#check({
      title: spec.factory ? 'its factory' : 'its constructor',
      signature: this.types.creationOf(spec),
      args: spec.arguments.map((argument) => this.#argument(argument)),
      location: spec.location,
      // A parent that the checker cannot see may take anything.
      mayExceed: !spec.factory && this.types.offerOf(spec)?.type.hasKnownAncestry !== true,
      mayLack: warnings.some(({ code, location }) => code === 'INVALID_ARGUMENT' && location === spec.location),
    });
  }

  #properties(): Fault[] {
    const { spec } = this.service;
    const instance = spec.properties.length > 0 ? this.types.offerOf(spec)?.type : undefined;
    return spec.properties.flatMap(({ key, value, location }) => {
      const [wanted, given] = [instance && settableTypeOf(instance, key), this.values.describe(value)];
      if (!wanted || !given) return [];
      const receiver = { name: key, owner: ', a property,' };
      if (wanted !== 'missing')
        return findMismatches(given, wanted).map((each) => mismatchWarning(this.#user, receiver, each));
      const hint = didYouMean(key, instance!.memberNames) ?? 'Declare it, or take it out.';
      return this.#warning(`sets the property "${key}", which ${instance!.label} does not have`, location, hint);
    });
  }

  #calls(): Fault[] {
    const { spec } = this.service;
    const { calls } = spec;
    const own = [spec.init ?? [], lifecycleMethodsOf(spec)].flat();
    const bare = own.map((method) => ({ method, arguments: [], location: spec.location }));
    return [...calls, ...bare].flatMap(({ method, arguments: given, location }) => {
      // A missing optional service skips the call.
      if (given.some(({ value }) => !this.values.describe(value))) return [];
      const signature = this.types.methodOf(spec, method);
      if (!signature) return this.#unknownMethod(method, location);
      return this.#check({
        title: `${method}()`,
        signature,
        args: given.map((each) => this.#argument(each)),
        location,
      });
    });
  }

  /** The build itself checks the methods of what it makes with `new`. */
  #unknownMethod(method: string, location: SourceLocation): Fault[] {
    const { spec } = this.service;
    const isMade = spec.factory && !spec.calls.some(({ returnsClone }) => returnsClone);
    const type = isMade ? this.types.offerOf(spec)?.type : undefined;
    if (!type || settableTypeOf(type, method) !== 'missing') return [];
    const hint = didYouMean(method, type.memberNames) ?? "Correct the name, or the factory's return type.";
    return this.#warning(`calls ${method}(), which ${type.label} does not have`, location, hint);
  }

  #callback(title: string, callable: Callable | undefined): Fault[] {
    if (!callable) return [];
    const { spec, name } = this.service;
    const { location } = callable;
    const signature = this.types.signatureOf(calleeOf(this.compilation, callable, spec));
    const args = [{ ...this.values.service(spec, quote(name)), location }];
    return this.#check({ title, signature, args, location, mayExceed: true });
  }

  #argument({ value, optional }: Argument): Given {
    const { location } = value;
    const given = this.values.describe(value) ?? { ...missing('its optional service'), location };
    const isLeftOut = optional && value.kind === 'reference' && given.kind === 'scalar';
    return isLeftOut ? { kind: 'unknown', shown: 'nothing', location } : given;
  }

  /** Any overload will do. When none does, the closest is the one to speak of. */
  #check(call: Call): Fault[] {
    if (!call.signature || call.signature.hidesParameters) return [];
    const attempts = call.signature.overloads.map((parameters) => [
      ...this.#count(call, parameters),
      ...this.#each(call, parameters),
    ]);
    return attempts.sort((a, b) => a.length - b.length)[0] ?? [];
  }

  #each({ title, args }: Call, parameters: readonly Parameter[]): Fault[] {
    const last = parameters.at(-1);
    return args.flatMap((given, at) => {
      const parameter = parameters[at] ?? (last?.rest ? last : undefined);
      const form = parameter?.rest && !parameter.isRepeated ? parameter.type?.form : undefined;
      const wanted = form ? (form.kind === 'array' ? form.item : undefined) : parameter?.type;
      const isLeftOut = given.kind === 'scalar' && given.value === undefined;
      if (!parameter || !wanted || (isLeftOut && (parameter.optional || parameter.hasDefault))) return [];
      const receiver = { name: parameter.name ?? at, owner: ` of ${title}` };
      return findMismatches(given, wanted).map((each) => mismatchWarning(this.#user, receiver, each));
    });
  }

  #count({ title, args, location, mayExceed, mayLack, signature }: Call, parameters: readonly Parameter[]): Fault[] {
    const lacking = parameters.slice(args.length).find((each) => each.type && isRequired(each));
    if (lacking && !mayLack) {
      const problem = `gives ${title} no argument for ${lacking.name ? `"${lacking.name}"` : 'its options'}, which is required`;
      return this.#warning(problem, location, 'Give it, or turn on "autowire".');
    }
    const surplus = args[parameters.length];
    const isTyped = /\.[cm]?tsx?$/.test(signature!.location?.file ?? '.ts');
    if (!surplus || mayExceed || !isTyped || parameters.at(-1)?.rest) return [];
    const problem = `gives ${title} ${args.length} argument${args.length === 1 ? '' : 's'}, but it takes ${parameters.length || 'none'}`;
    return this.#warning(problem, surplus.location, 'Take out those that it does not take.');
  }

  #warning(problem: string, location: SourceLocation, hint: string): Fault[] {
    return [{ code: 'TYPE_MISMATCH', message: `${this.#user} ${problem}.`, location, hint }];
  }
}
