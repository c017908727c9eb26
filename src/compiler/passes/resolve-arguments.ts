import { constructorMarks, methodMarks } from '../../model/marks.js';
import type { Argument, ServiceSpec } from '../../model/service-spec.js';
import type { Signature } from '../../reflection/reflection.js';
import { quote, type ServiceId } from '../../runtime/service-id.js';
import { ArgumentFiller, type Invocation } from '../arguments/argument-filler.js';
import { Bindings } from '../arguments/bindings.js';
import { creationSignature, creatorOf } from '../arguments/signatures.js';
import { TypeIndex } from '../arguments/type-index.js';
import type { Compilation } from '../compilation.js';
import { resolveMemberNames } from './resolve-member-names.js';

type Tools = ConstructorParameters<typeof ArgumentFiller>[0];

/** Puts named arguments, decorators' injections, bindings and autowired services in their parameters' places. */
export async function resolveArguments(compilation: Compilation): Promise<void> {
  const { registry, code } = compilation;
  const subjects: [ServiceId, ServiceSpec][] = [];
  for (const entry of registry.services) {
    resolveMemberNames(compilation, ...entry);
    if (needsSignatures(compilation, entry[1])) subjects.push(entry);
  }
  const bindings = new Bindings(compilation);
  let index: TypeIndex | undefined;
  const tools = { compilation, bindings, types: () => (index ??= new TypeIndex(compilation)) };

  // Reading source is the slow part of a build, so only what autowiring could choose from, or has to fill, is traced.
  const byType =
    subjects.some(
      ([, spec]) => spec.autowire || (spec.calls.length > 0 && methodMarks(code.peek(spec.class)?.value).size > 0),
    ) || registry.typeIds.size > 0;
  const traced = byType ? [...registry.services] : subjects;
  const classIds = byType ? [...registry.aliases].map(([value, { location }]) => ({ value, location })) : [];
  const ownCode = traced.flatMap(([value, spec]) => [
    code.peek(spec.class),
    creatorOf(compilation, spec).code,
    { value, location: spec.location },
  ]);
  await code.trace([...classIds, ...ownCode]);
  if (byType) aliasSoleImplementations(compilation, tools.types());

  for (const [id, spec] of subjects) {
    await bindings.prepare(spec);
    if (compilation.broken.has(spec)) bindings.excuse(spec);
    else if (!spec.abstract && !compilation.faults.attempt(() => resolve(tools, id, spec))) {
      bindings.excuse(spec);
      compilation.broken.add(spec);
    }
  }
  bindings.checkUsed(subjects);
  for (const [, spec] of subjects) spec.bindings = [];
}

function needsSignatures({ code, registry }: Compilation, spec: ServiceSpec): boolean {
  if (spec.autowire || spec.bindings.length > 0 || spec.decorates?.onMissing === 'null') return true;
  const mayBeMissing = (id: ServiceId): boolean => !registry.has(id) || registry.services.get(id)?.synthetic === true;
  const isOpen = ({ key, value }: Argument): boolean =>
    key !== undefined || (value.kind === 'reference' && value.onMissing !== 'error' && mayBeMissing(value.id));
  if (spec.arguments.some(isOpen) || spec.calls.some((call) => call.arguments.some(isOpen))) return true;
  const type = code.peek(spec.class)?.value;
  return constructorMarks(type).length > 0 || (spec.calls.length > 0 && methodMarks(type).size > 0);
}

/** Lets `@./ports.ts#Mailer`, and decorating it, work without an alias when just one service is a Mailer. */
function aliasSoleImplementations({ registry }: Compilation, types: TypeIndex): void {
  for (const [id, { key, parameter }] of registry.typeIds) {
    const [only, other] = parameter !== undefined || registry.has(id) ? [] : types.implementationsOf(key);
    if (only === undefined || other !== undefined) continue;
    const { location } = registry.services.get(only)!;
    registry.setAlias(id, { target: { id: only, location }, location });
    types.choose(key, id);
  }
}

function resolve(tools: Tools, id: ServiceId, spec: ServiceSpec): true {
  const { compilation } = tools;
  const type = compilation.code.peek(spec.class)?.value;
  const autowire = spec.autowire === true;

  const fill = (signature: Signature | undefined, invocation: Omit<Invocation, 'parameters'>): readonly Argument[] => {
    const named = invocation.given.find((argument) => typeof argument.key === 'string');
    if (!signature) tools.bindings.excuse(spec);
    if (signature || !named)
      return new ArgumentFiller(tools, id, spec, { ...invocation, parameters: signature?.parameters ?? [] }).fill();
    const message = `Service ${quote(id)} names the argument "${named.key}", but the parameters of ${invocation.title} cannot be read.`;
    const hint = 'Give the service, and any factory service, a "class"; or give the arguments by position.';
    compilation.deferredFaults(spec).add({ code: 'INVALID_ARGUMENT', message, location: named.value.location, hint });
    return [];
  };

  // An expression finds its arguments by position or name, with arg().
  if (spec.factory?.kind !== 'expression' && !spec.value && !spec.synthetic) {
    const [title, marks] = spec.factory ? ['its factory', []] : ['its constructor', constructorMarks(type)];
    spec.arguments = fill(creationSignature(compilation, spec), { title, given: spec.arguments, marks, autowire });
  }
  const marksByMethod = spec.calls.length > 0 ? methodMarks(type) : undefined;
  spec.calls = spec.calls.map((call) => {
    const marks = marksByMethod?.get(call.method) ?? [];
    const signature = type
      ? compilation.reflection.signatureOf(type, { kind: 'method', name: call.method })
      : undefined;
    const isRequired = marks.some((mark) => mark.kind === 'required');
    return {
      ...call,
      arguments: fill(signature, {
        title: `${call.method}()`,
        given: call.arguments,
        marks,
        autowire: autowire || isRequired,
      }),
    };
  });
  return true;
}
