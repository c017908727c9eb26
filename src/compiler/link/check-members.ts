import { isClass, isConstructor, isStandIn } from '../../model/code-identity.js';
import { lineageOf } from '../../model/lineage.js';
import type { ServiceSpec } from '../../model/service-spec.js';
import { quote } from '../../runtime/service-id.js';
import { didYouMean } from '../../runtime/suggest.js';
import { fail } from '../../support/fault.js';
import { isTypeScript } from '../../support/file-kinds.js';
import type { SourceLocation } from '../../support/source-location.js';
import type { Compilation } from '../compilation.js';
import type { Code, PlannedService } from '../plan.js';

/** The code, if it can be used as a class, or as a function to call. */
export function functionIn(code: Code, user: string, use: 'class' | 'function' | 'type'): Code {
  const { value, location } = code;
  if (typeof value !== 'function') {
    const hint =
      value === undefined
        ? 'If it is imported, look for a circular import or a wrong export name.'
        : 'To use an export as it is, write "value".';
    fail(
      'INVALID_CLASS',
      `${user} needs a ${use === 'function' ? use : 'class'} here, but this is ${value === null ? 'null' : typeof value}.`,
      location,
      hint,
    );
  }
  if (use === 'class' && !isConstructor(value)) {
    fail(
      'INVALID_CLASS',
      `${user} has a function as its class, which cannot be called with new.`,
      location,
      'Use it as the "factory".',
    );
  }
  if (use === 'function' && isClass(value) && !(value.name in globalThis)) {
    fail(
      'INVALID_CLASS',
      `${user} would call a class without new.`,
      location,
      'Use it as the "class", or name a static method: Class::method.',
    );
  }
  return code;
}

export function checkStaticMethod(
  compilation: Compilation,
  code: Code,
  { method, location }: { method: string; location: SourceLocation },
  user: string,
): void {
  const owner = Object(code.value) as Record<string, unknown>;
  const type = isStandIn(owner) ? compilation.reflection.typeOf(code) : undefined;
  // Declarations may leave a member out.
  const isComplete = isTypeScript(compilation.reflection.siteOf(owner)?.module ?? '');
  if (
    isStandIn(owner) ? !type || !isComplete || type.memberNames.includes(method) : typeof owner[method] === 'function'
  )
    return;
  const hint =
    didYouMean(method, type?.memberNames ?? Object.getOwnPropertyNames(owner)) ??
    'For a method of an instance, name the service instead of its class.';
  fail(
    'METHOD_NOT_FOUND',
    `${user} calls the static method ${method}(), which that class does not have.`,
    location,
    hint,
  );
}

/** Refuses a method that the service surely lacks. What a factory or a wither returns is not known. */
export function checkMethod(
  compilation: Compilation,
  spec: ServiceSpec,
  method: string,
  location: SourceLocation,
  user: string,
): void {
  const type = compilation.code.peek(spec.class)?.value;
  const isMadeOtherwise = spec.factory ?? spec.value ?? spec.synthetic;
  if (typeof type !== 'function' || isMadeOtherwise || spec.calls.some((call) => call.returnsClone)) return;
  if (spec.properties.some((property) => property.key === method)) return;
  if (!isStandIn(type) && method in Object(type.prototype)) return;

  // A field is not on the prototype, and a constructor may add what no source shows.
  const instance = compilation.reflection.instanceOf(type);
  const answer =
    instance?.hasMember(
      method,
      spec.calls.map((call) => call.method),
    ) ?? 'unknown';
  if (answer === 'yes') return;
  const own = isStandIn(type)
    ? []
    : lineageOf(type).flatMap((owner) => Object.getOwnPropertyNames(Object(owner.prototype)));
  const hint = didYouMean(method, [...own, ...(instance?.memberNames ?? [])]);
  if (answer === 'no')
    fail(
      'METHOD_NOT_FOUND',
      `${user} calls ${method}(), which the class ${type.name} does not have.`,
      location,
      hint ?? 'Correct the name.',
    );
  if (hint)
    compilation.warnIfUsed(spec, {
      code: 'METHOD_NOT_FOUND',
      message: `${user} calls ${method}(), which the class ${type.name} does not declare.`,
      location,
      hint,
    });
}

/** Only TypeScript says who may call a constructor, and which parameters it requires. It is read only when in doubt. */
export function checkConstructor(
  compilation: Compilation,
  { name, spec, making, faults, warnings }: PlannedService,
): void {
  if (making.kind !== 'new') return;
  const { reflection } = compilation;
  const type = making.class.value as NewableFunction;
  const isSource = isTypeScript(reflection.siteOf(type)?.module ?? '');
  const isInDoubt = isStandIn(type) || making.args.length < type.length || reflection.mayHideConstructor(type);
  if (!spec.autowire && !(isSource && isInDoubt)) return;
  const signature = reflection.signatureOf(type, { kind: 'constructor' });
  if (signature?.visibility) {
    faults.push({
      code: 'INVALID_CLASS',
      message: `Service ${quote(name)} cannot be built with new, since its constructor is ${signature.visibility}.`,
      location: signature.location ?? spec.location,
      hint: `Name the static method that builds it, as in "constructor: ${staticFactoryOf(compilation, making.class)}"; or give the service a "factory".`,
    });
  }
  const missing = signature?.parameters
    .slice(making.args.length)
    .find(({ optional, hasDefault, rest }) => !optional && !hasDefault && !rest);
  if (!missing || !isSource || spec.autowire) return;
  const message = `Service ${quote(name)} gives its constructor no argument for ${missing.name ? `"${missing.name}"` : 'its options'}, which is required.`;
  warnings.push({
    code: 'INVALID_ARGUMENT',
    message,
    location: spec.location,
    hint: 'Give it, or turn on "autowire".',
  });
}

function staticFactoryOf({ reflection }: Compilation, type: Code): string {
  const instance = reflection.instanceOf(type.value);
  const makesOne = (name: string): boolean => {
    const signature = reflection.signatureOf(type.value, { kind: 'static', name });
    const result = signature?.visibility ? undefined : signature?.returns?.type;
    return result !== undefined && (result.promised ?? result).key === instance?.key;
  };
  return reflection.typeOf(type)?.memberNames.find(makesOne) ?? 'create';
}

/** Only a warning, since the work may be meant to go on in the background. */
export function warnOfUnawaited({ name, warnings }: PlannedService, what: string, location: SourceLocation): void {
  const message = `Service ${quote(name)} calls ${what}, which is async, and nothing awaits it.`;
  warnings.push({ code: 'ASYNC_CONFLICT', message, location, hint: 'Use an "init" method, or an async factory.' });
}
