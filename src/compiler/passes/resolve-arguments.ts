import type { Argument, ServiceSpec } from '../../model/service-spec.js';
import type { CodeRef } from '../../model/value.js';
import { rewriteSpec, visitSpec } from '../../model/walk-values.js';
import type { ServiceId } from '../../runtime/service-id.js';
import { isTypeScript } from '../../support/file-kinds.js';
import { fillService } from '../arguments/fill-service.js';
import { Bindings } from '../arguments/bindings.js';
import { typeSourcesOf } from '../arguments/creators.js';
import { dependsOnParameter } from '../arguments/fit-to-parameter.js';
import { probeResults } from '../arguments/probe-results.js';
import { ServiceFactories } from '../arguments/service-factories.js';
import { ServiceTypes } from '../arguments/service-types.js';
import { TypeIndex } from '../arguments/type-index.js';
import type { Compilation } from '../compilation.js';
import type { Code } from '../plan.js';
import { resolveMemberNames } from './resolve-member-names.js';

type Subject = [ServiceId, ServiceSpec];

/** Puts named arguments, decorators' injections, bindings and autowired services in their parameters' places. */
export async function resolveArguments(compilation: Compilation): Promise<void> {
  const { registry, code } = compilation;
  await code.readMarks(registry.services.values());
  for (const entry of registry.services) resolveMemberNames(compilation, ...entry);
  const all = [...registry.services].filter(([, spec]) => !spec.abstract);
  const byType =
    registry.typeIds.size > 0 ||
    all.some(([, spec]) => spec.autowire || (spec.calls.length > 0 && code.marksOf(spec)?.methods.size));

  // Reading source is the slow part of a build, so only what autowiring could choose from, or has to fill, is traced.
  const mayNeedTypes = ([, spec]: Subject): boolean =>
    hasOpenArguments(compilation, spec) ||
    takesFormFromTypes(spec) ||
    (spec.factory !== undefined && isTypeScript(spec.factory.location.file));
  const classIds = byType ? [...registry.aliases].map(([value, { location }]) => ({ value, location })) : [];
  await code.trace([
    ...classIds,
    ...(byType ? all : all.filter(mayNeedTypes)).flatMap((each) => codeOf(compilation, each)),
  ]);

  const typed = new ServiceTypes(compilation);
  const subjects = [...registry.services].filter(
    ([, spec]) => hasOpenArguments(compilation, spec) || (takesFormFromTypes(spec) && typed.mayHaveTypes(spec)),
  );
  const bindings = new Bindings(compilation);
  for (const [, spec] of subjects) await bindings.prepare(spec);

  const factories = all.filter(([, spec]) => spec.factory && typed.mayHaveTypes(spec));
  const read = byType ? all : [...subjects, ...factories];
  if (read.length > 0)
    compilation.reflection.preload(
      [...classIds, ...read.flatMap((each) => codeOf(compilation, each))].filter(isReadable),
    );
  probeResults(
    compilation,
    (byType ? all : factories).map(([, spec]) => spec),
  );
  fillAll(compilation, subjects, bindings, byType);

  bindings.checkUsed(subjects);
  for (const [, spec] of subjects) spec.bindings = [];
  await loadAbstractClasses(compilation, subjects);
}

function codeOf(compilation: Compilation, [value, spec]: Subject): Code[] {
  const own = [...typeSourcesOf(compilation, spec), { value, location: spec.location }];
  for (const { value: argument } of spec.arguments)
    if (argument.kind === 'constant') own.push(compilation.code.peek(argument.code));
  return own.filter((each) => each !== undefined);
}

function isReadable({ value, site }: Code): boolean {
  return site !== undefined || typeof value === 'function';
}

function hasOpenArguments({ code, registry }: Compilation, spec: ServiceSpec): boolean {
  if (spec.autowire || spec.bindings.length > 0 || spec.decorates?.onMissing === 'null') return true;
  const mayBeMissing = (id: ServiceId): boolean => !registry.has(id) || registry.services.get(id)?.synthetic === true;
  const isOpen = ({ key, value }: Argument): boolean =>
    key !== undefined ||
    value.kind === 'serviceFactory' ||
    (value.kind === 'reference' && value.onMissing !== 'error' && mayBeMissing(value.id));
  if (spec.arguments.some(isOpen) || spec.calls.some((call) => call.arguments.some(isOpen))) return true;
  const marks = code.marksOf(spec);
  return marks !== undefined && (marks.injections.length > 0 || (spec.calls.length > 0 && marks.methods.size > 0));
}

function takesFormFromTypes(spec: ServiceSpec): boolean {
  const depends = ({ value }: Argument): boolean => dependsOnParameter(value);
  return spec.arguments.some(depends) || spec.calls.some((call) => call.arguments.some(depends));
}

/** All in one synchronous stretch, since it holds the compiler's types. */
function fillAll(compilation: Compilation, subjects: Subject[], bindings: Bindings, byType: boolean): void {
  const services = new ServiceTypes(compilation);
  let index: TypeIndex | undefined;
  const tools = { compilation, bindings, services, types: () => (index ??= new TypeIndex(compilation, services)) };
  if (byType) aliasSoleImplementations(compilation, tools.types());

  // A generic service comes after its consumers, whose parameters say what its own type parameters are.
  const isGeneric = ([, spec]: Subject): boolean =>
    spec.autowire === true && services.creationOf(spec)?.isGeneric === true;
  const [queue, generic] = [subjects.filter((each) => !isGeneric(each)), subjects.filter(isGeneric)];
  const written = new Map(subjects.map(([, spec]) => [spec, { ...spec }]));
  const factories = new ServiceFactories(compilation, written, (...copy) =>
    [queue, subjects].forEach((list) => list.push(copy)),
  );
  const takeGeneric = (): Subject | undefined =>
    generic.splice(
      Math.max(
        0,
        generic.findIndex(([, spec]) => tools.types().takenFor(spec).size > 0),
      ),
      1,
    )[0];
  const fill = (id: ServiceId, spec: ServiceSpec): true => {
    if (isGeneric([id, spec])) tools.types().takeDefaults(spec);
    fillService(tools, id, spec);
    factories.expandIn(id, spec);
    return true;
  };

  for (let next = 0, subject; (subject = next < queue.length ? queue[next++] : takeGeneric());) {
    const [id, spec] = subject;
    if (compilation.broken.has(spec)) bindings.excuse(spec);
    else if (!spec.abstract && !compilation.faults.attempt(() => fill(id, spec))) {
      bindings.excuse(spec);
      compilation.broken.add(spec);
    }
  }
}

/** Lets `@./ports.ts#Mailer`, and decorating it, work without an alias when just one service is a Mailer. */
function aliasSoleImplementations({ registry, reflection }: Compilation, types: TypeIndex): void {
  for (const [id, { key, parameter }] of registry.typeIds) {
    const type = parameter !== undefined || registry.has(id) ? undefined : reflection.typeOfKey(key);
    const all = type ? types.candidatesFor(type.present()) : [];
    const [only, other] = all.length > 1 ? all.filter(({ offer }) => offer.isStated()) : all;
    if (only === undefined || other !== undefined) continue;
    const { location } = registry.services.get(only.id)!;
    registry.setAlias(id, { target: { id: only.id, location }, location });
    types.choose(id);
  }
}

/** An override may name the abstract class that a service was autowired for, unless that class cannot be had. */
async function loadAbstractClasses({ code }: Compilation, subjects: readonly Subject[]): Promise<void> {
  const wanted: CodeRef[] = [];
  for (const [, spec] of subjects)
    visitSpec(spec, (value) => value.kind === 'reference' && value.wantedAs && wanted.push(value.wantedAs));
  await code.load(wanted);
  if (wanted.every((each) => code.peek(each))) return;
  for (const [, spec] of subjects)
    rewriteSpec(spec, (value) =>
      value.kind === 'reference' && !code.peek(value.wantedAs) ? { ...value, wantedAs: undefined } : value,
    );
}
