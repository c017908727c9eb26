import { sideBySide } from '../../analysis/batches.js';
import { guarded } from '../../analysis/doubt.js';
import { settableTypeOf } from '../../analysis/read-property.js';
import type { Signature } from '../../analysis/signature.js';
import type { TypeInfo } from '../../analysis/type-info.js';
import { quote } from '../../model/id.js';
import type { Argument } from '../../model/service-spec.js';
import { Faults } from '../../support/fault.js';
import { ArgumentFiller, type Invocation } from './argument-filler.js';
import { creatorOf } from './creators.js';
import type { Filling } from './filling.js';
import { fitToType } from './fit-to-type.js';

/** Fills the arguments of a service's constructor or factory and of each of its calls, and fits its properties. */
export function fillService(filling: Filling): Filling {
  filling.faults.attempt(() => guarded(filling.spec.location, () => fill(filling)));
  return filling;
}

function fill(filling: Filling): void {
  const { compilation, spec, result } = filling;
  const { types, code, reflection } = compilation;
  const marks = reflection.marks.of(code.of(spec.class));
  const autowire = spec.autowire === true;
  if (types.isGeneric(spec)) types.takeArguments(spec, filling.taken);
  // An expression finds its arguments by position or name, with arg().
  if (spec.factory?.kind !== 'expression' && !spec.value && !spec.synthetic && !spec.switch) {
    const [title, injections] = spec.factory ? ['its factory', []] : ['its constructor', marks.injections];
    const invocation = { title, given: spec.arguments, marks: injections, autowire };
    result.arguments = fillCall(filling, types.creationOf(spec), invocation);
    if (autowire && result.arguments.length === 0) checkReadable(filling);
  }
  result.calls = sideBySide(spec.calls, (call) => {
    const own = marks.methods.get(call.method) ?? [];
    const isRequired = own.some((mark) => mark.kind === 'required');
    const invocation = {
      title: `${call.method}()`,
      given: call.arguments,
      marks: own,
      autowire: autowire || isRequired,
    };
    return { ...call, arguments: fillCall(filling, types.methodOf(spec, call.method), invocation) };
  });
  const typeOfProperty = (name: string): TypeInfo | undefined => {
    const instance = types.offerOf(spec)?.type;
    const type = instance && settableTypeOf(instance, name);
    return type === 'missing' ? undefined : type;
  };
  result.properties = spec.properties.map((entry) => ({
    ...entry,
    value: fitToType(entry.value, () => typeOfProperty(entry.key)),
  }));
}

function fillCall(
  filling: Filling,
  signature: Signature | undefined,
  invocation: Omit<Invocation, 'parameters'>,
): readonly Argument[] {
  const { compilation, id, spec, deferred } = filling;
  const named = invocation.given.find((argument) => typeof argument.key === 'string');
  if (!signature) compilation.bindings.excuse(spec);
  if (!signature && named) {
    const message = `Service ${quote(id)} names the argument "${named.key}", but the parameters of ${invocation.title} cannot be read.`;
    const hint = 'Give the service, and any factory service, a "class"; or give the arguments by position.';
    deferred.push({ code: 'INVALID_ARGUMENT', message, location: named.value.location, hint });
    return [];
  }
  const attempt = (parameters: Invocation['parameters']): { args: Argument[]; faults: Faults } => {
    const faults = new Faults();
    return { args: new ArgumentFiller(filling, { ...invocation, parameters }, faults).fill(), faults };
  };
  let result = attempt(signature?.parameters ?? []);
  // The longest overload is tried first.
  for (const parameters of invocation.autowire && result.faults.all.length > 0 ? signature!.overloads.slice(1) : []) {
    const other = new Faults().attempt(() => attempt(parameters));
    if (result.faults.all.length > 0 && other?.faults.all.length === 0) result = other;
  }
  deferred.push(...result.faults.all);
  return result.args;
}

/** What cannot be read is not taken to need nothing. */
function checkReadable({ compilation, id, spec, deferred }: Filling): void {
  const signature = compilation.types.creationOf(spec);
  const { code, member } = creatorOf(compilation, spec);
  const needsArguments = !signature && !('name' in member) && code && compilation.reflection.facts.takesArguments(code);
  if (!signature?.hidesParameters && !needsArguments) return;
  deferred.push({
    code: 'AUTOWIRE_FAILED',
    message: `Cannot autowire service ${quote(id)}: its ${spec.factory ? 'factory' : 'constructor'} takes arguments, but no type shows which.`,
    location: signature?.location ?? spec.location,
    hint: 'Declare its parameters, or give the service its "arguments" by position.',
  });
}
