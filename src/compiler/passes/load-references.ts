import type { IdRef, ServiceSpec } from '../../model/service-spec.js';
import type { Callable, CodeRef, Value } from '../../model/value.js';
import { visitSpec, visitValue } from '../../model/walk-values.js';
import { loadType, namesCode } from '../../execution/class-ids.js';
import type { Compilation } from '../compilation.js';
import { servicesIn } from '../parse-expression.js';

/** Imports the functions, constants and class ids that definitions name, so that later passes need not wait. */
export async function loadReferences(compilation: Compilation): Promise<void> {
  const { registry, code, ids } = compilation;
  const codeRefs: CodeRef[] = [];
  const idRefs: IdRef[] = [];
  const noteId = (ref: IdRef | undefined): unknown => ref && namesCode(ref.id) && idRefs.push(ref);

  function noteCallable(callable: Callable | undefined): void {
    if (callable?.kind === 'function') codeRefs.push(callable.code);
    else if (callable?.kind === 'static' && callable.class) codeRefs.push(callable.class);
    else if (callable?.kind === 'expression') noteValue(callable);
  }

  function noteValue(value: Value): void {
    const { location } = value;
    if (value.kind === 'reference') noteId(value);
    else if (value.kind === 'constant') codeRefs.push(value.code);
    else if (value.kind === 'closure') noteCallable(value.callable);
    else if (value.kind === 'tagged') for (const id of value.exclude) noteId({ id, location });
    else if (value.kind === 'expression' && /[#/]/.test(value.source))
      for (const id of servicesIn(value.source, location)) noteId({ id, location });
  }

  for (const spec of registry.services.values()) {
    visitSpec(spec, noteValue);
    noteCallable(spec.factory);
    noteCallable(spec.configurator);
    if (typeof spec.dispose === 'object') codeRefs.push(spec.dispose);
    noteId(spec.parent);
    noteId(spec.decorates);
  }
  for (const alias of registry.aliases.values()) noteId(alias.target);
  for (const parameter of registry.parameters.values()) visitValue(parameter.value, noteValue);
  await code.load(codeRefs);
  await ids.settle(idRefs);
  for (const spec of registry.services.values()) if (spec.lazyInterface) await checkLazyInterface(compilation, spec);
}

/** A proxy stands in for the whole service, so the interface that `lazy` names only has to exist. */
async function checkLazyInterface(compilation: Compilation, { lazyInterface }: ServiceSpec): Promise<void> {
  if (lazyInterface?.kind === 'named')
    await loadType(lazyInterface.reference, lazyInterface.location, compilation.reflection).catch((error) =>
      compilation.faults.absorb(error),
    );
}
