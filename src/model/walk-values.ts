import type { Interception, MethodCall, ServiceSpec, ServiceValue } from './service-spec.js';
import type { Callable, ExpressionValue, InlineValue, ListValue, MapValue, ReferenceValue, Value } from './value.js';

/** Gives the value that takes this one's place: the same one to leave it. */
export type Rewrite = (value: Value) => Value;

/** Rewrites every value in a definition, innermost first, without entering inline services. A condition holds no service. */
export function rewriteSpec(spec: ServiceSpec, rewrite: Rewrite): void {
  spec.arguments = rewriteHeld(spec.arguments, rewrite);
  spec.properties = rewriteHeld(spec.properties, rewrite);
  spec.bindings = rewriteHeld(spec.bindings, rewrite);
  spec.calls = mapChanged(spec.calls, rewriteCall, rewrite);
  spec.interceptors &&= mapChanged(spec.interceptors, rewriteInterceptor, rewrite);
  if (spec.value) spec.value = rewriteValue(spec.value, rewrite);
  spec.cases &&= rewriteHeld(spec.cases, rewrite);
  spec.defaultCase &&= rewrite(spec.defaultCase) as ServiceValue;
  spec.dependsOn &&= mapChanged(spec.dependsOn, rewriteValue, rewrite) as readonly ServiceValue[];
  if (spec.factory) spec.factory = rewriteCallable(spec.factory, rewrite);
  if (spec.configurator) spec.configurator = rewriteCallable(spec.configurator, rewrite);
}

export function visitSpec(spec: ServiceSpec, visit: (value: Value) => void): void {
  rewriteSpec(spec, visiting(visit));
}

export function visitValue(value: Value, visit: (value: Value) => void): void {
  rewriteValue(value, visiting(visit));
}

function visiting(visit: (value: Value) => void): Rewrite {
  return (value) => {
    visit(value);
    return value;
  };
}

function rewriteValue(value: Value, rewrite: Rewrite): Value {
  return rewrite(rewriteInside(value, rewrite));
}

function rewriteInside(value: Value, rewrite: Rewrite): Value {
  switch (value.kind) {
    case 'list':
      return withPart(value, 'items', mapChanged(value.items, rewriteValue, rewrite));
    case 'map':
      return withPart(value, 'entries', rewriteHeld(value.entries, rewrite));
    case 'collection':
      return withPart(value, 'items', rewriteInside(value.items, rewrite) as ListValue | MapValue);
    case 'serviceClosure':
    case 'serviceFactory':
      return withPart(value, 'service', rewrite(value.service) as ReferenceValue | InlineValue);
    case 'closure':
      return withPart(value, 'callable', rewriteCallable(value.callable, rewrite));
    case 'expression':
      return value.services ? withPart(value, 'services', rewriteHeld(value.services, rewrite)) : value;
    default:
      return value;
  }
}

function rewriteCallable(callable: Callable, rewrite: Rewrite): Callable {
  if (callable.kind === 'expression') return rewriteValue(callable, rewrite) as ExpressionValue;
  if (callable.kind !== 'method') return callable;
  return withPart(callable, 'service', rewrite(callable.service) as ReferenceValue | InlineValue);
}

function rewriteHeld<T extends { readonly value: Value }>(holders: readonly T[], rewrite: Rewrite): readonly T[] {
  return mapChanged(holders, rewriteHolder, rewrite);
}

function rewriteHolder<T extends { readonly value: Value }>(holder: T, rewrite: Rewrite): T {
  return withPart(holder, 'value', rewriteValue(holder.value, rewrite));
}

function rewriteCall(call: MethodCall, rewrite: Rewrite): MethodCall {
  return withPart(call, 'arguments', rewriteHeld(call.arguments, rewrite));
}

function rewriteInterceptor(interceptor: Interception, rewrite: Rewrite): Interception {
  const rewritten = withPart(interceptor, 'with', rewrite(interceptor.with) as ReferenceValue | InlineValue);
  return withPart(rewritten, 'options', interceptor.options && rewriteValue(interceptor.options, rewrite));
}

// Nearly every walk changes nearly nothing, so these two allocate only for a change.

function withPart<T, Key extends keyof T>(whole: T, key: Key, part: T[Key]): T {
  return whole[key] === part ? whole : { ...whole, [key]: part };
}

function mapChanged<T>(items: readonly T[], map: (item: T, rewrite: Rewrite) => T, rewrite: Rewrite): readonly T[] {
  let changed: T[] | undefined;
  for (let position = 0; position < items.length; position++) {
    const item = map(items[position]!, rewrite);
    if (item !== items[position]) (changed ??= [...items])[position] = item;
  }
  return changed ?? items;
}
