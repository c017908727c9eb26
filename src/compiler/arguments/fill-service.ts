import type { Signature } from '../../analysis/signature.js';
import type { Argument, ServiceSpec } from '../../model/service-spec.js';
import { quote, type ServiceId } from '../../runtime/service-id.js';
import { Faults } from '../../support/fault.js';
import { ArgumentFiller, type Invocation } from './argument-filler.js';
import { creatorOf } from './creators.js';
import type { ServiceTypes } from './service-types.js';

type Tools = ConstructorParameters<typeof ArgumentFiller>[0] & { readonly services: ServiceTypes };

/** Fills the arguments of a service's constructor or factory, and of each of its calls. */
export function fillService(tools: Tools, id: ServiceId, spec: ServiceSpec): void {
  const { compilation, services } = tools;
  const marks = compilation.code.marksOf(spec);
  const autowire = spec.autowire === true;
  // An expression finds its arguments by position or name, with arg().
  if (spec.factory?.kind !== 'expression' && !spec.value && !spec.synthetic) {
    const [title, injections] = spec.factory ? ['its factory', []] : ['its constructor', marks?.injections ?? []];
    const invocation = { title, given: spec.arguments, marks: injections, autowire };
    spec.arguments = fillCall(tools, id, spec, services.creationOf(spec), invocation);
    if (services.creationOf(spec)?.isBorrowed) compilation.unchecked.add(spec);
    checkReadable(tools, id, spec);
  }
  spec.calls = spec.calls.map((call) => {
    const own = marks?.methods.get(call.method) ?? [];
    const isRequired = own.some((mark) => mark.kind === 'required');
    const invocation = {
      title: `${call.method}()`,
      given: call.arguments,
      marks: own,
      autowire: autowire || isRequired,
    };
    return { ...call, arguments: fillCall(tools, id, spec, services.methodOf(spec, call.method), invocation) };
  });
}

function fillCall(
  tools: Tools,
  id: ServiceId,
  spec: ServiceSpec,
  signature: Signature | undefined,
  invocation: Omit<Invocation, 'parameters'>,
): readonly Argument[] {
  const deferred = tools.compilation.deferredFaults(spec);
  const named = invocation.given.find((argument) => typeof argument.key === 'string');
  if (!signature) tools.bindings.excuse(spec);
  if (!signature && named) {
    const message = `Service ${quote(id)} names the argument "${named.key}", but the parameters of ${invocation.title} cannot be read.`;
    const hint = 'Give the service, and any factory service, a "class"; or give the arguments by position.';
    deferred.add({ code: 'INVALID_ARGUMENT', message, location: named.value.location, hint });
    return [];
  }
  const attempt = (parameters: Invocation['parameters']): { args: Argument[]; faults: Faults } => {
    const faults = new Faults();
    return { args: new ArgumentFiller(tools, id, spec, { ...invocation, parameters }, faults).fill(), faults };
  };
  let result = attempt(signature?.parameters ?? []);
  // The longest overload is tried first.
  for (const parameters of invocation.autowire && result.faults.all.length > 0 ? signature!.overloads.slice(1) : []) {
    const other = new Faults().attempt(() => attempt(parameters));
    if (result.faults.all.length > 0 && other?.faults.all.length === 0) result = other;
  }
  for (const fault of result.faults.all) deferred.add(fault);
  return result.args;
}

/** What cannot be read is not taken to need nothing. */
function checkReadable({ compilation, services }: Tools, id: ServiceId, spec: ServiceSpec): void {
  if (!spec.autowire || spec.arguments.length > 0) return;
  const signature = services.creationOf(spec);
  const { code, member } = creatorOf(compilation, spec);
  const needsArguments =
    !signature && !('name' in member) && typeof code?.value === 'function' && code.value.length > 0;
  const isDeclaredNowhere =
    needsArguments &&
    compilation.reflection.fileOf(code.value) === undefined &&
    compilation.reflection.siteOf(code.value);
  if (!signature?.hidesParameters && (!needsArguments || isDeclaredNowhere)) return;
  compilation.deferredFaults(spec).add({
    code: 'AUTOWIRE_FAILED',
    message: `Cannot autowire service ${quote(id)}: its ${spec.factory ? 'factory' : 'constructor'} takes arguments, but no type shows which.`,
    location: signature?.location ?? spec.location,
    hint: 'Declare its parameters, or give the service its "arguments" by position.',
  });
}
