import { Doubt } from '../analysis/doubt.js';
import type { DecoratorUse } from '../analysis/read-decorators.js';
import { KilnCall, NamedClass, NamedValue, PublishedDecorator } from '../analysis/written-values.js';
import * as made from '../decorators/make-marks.js';
import type { Injected, Mark, MarksKey } from '../decorators/mark.js';
import { publicValue } from '../model/stand-in.js';
import { isPlainObject, setOwn } from '../runtime/plain-data.js';
import { BuildError } from '../support/fault.js';
import type { Reflection } from './reflection.js';

type Marker = Partial<Record<MarksKey, readonly Mark[]> & { injected: Injected }>;

/** What a decorator that was read from source says. Throws `Doubt` if only running its class would tell. */
export async function marksOfUse(use: DecoratorUse, reflection: Reflection): Promise<readonly Mark[]> {
  const { decorator, parameter } = use;
  const [args] = (await settle(use.args, reflection)) as readonly [never[]];
  if (decorator instanceof PublishedDecorator) return askPublished(decorator, args, use, reflection);
  if (typeof decorator !== 'string')
    return [{ kind: 'custom', decorator: (await settle(decorator, reflection))[0] as object, args }];
  if (parameter !== undefined) return [{ kind: 'inject', parameter, injected: inject(decorator, args) }];
  return (made.marks[decorator as 'When'] as ((...args: never[]) => Mark[]) | undefined)?.(...args) ?? [];
}

/** Calls the decorator, whose module its extension has usually imported, but applies it to nothing. */
async function askPublished(
  { names, isCalled, text }: PublishedDecorator,
  args: readonly never[],
  { parameter, location }: DecoratorUse,
  { loader, running }: Reflection,
): Promise<readonly Mark[]> {
  const doubt = new Doubt(`${text} may stand for one of Kiln's decorators`, location);
  const named = names.find((each) => running.has(loader.siteNamed(each)?.module ?? '')) ?? names[0]!;
  let marker: Marker | undefined;
  try {
    const [value] = await loader.valueNamed(named, doubt);
    marker = (isCalled ? (value as (...args: never[]) => unknown)(...args) : value) as Marker | undefined;
  } catch {
    // Importing the class meets the same failure, and shows it at its place.
  }
  if (parameter !== undefined && marker?.injected) return [{ kind: 'inject', parameter, injected: marker.injected }];
  if (parameter === undefined && marker?.['kiln:marks']) return marker['kiln:marks'];
  throw doubt;
}

/** Replaces the names of classes with their values, and Kiln's calls with their results. */
async function settle(value: unknown, reflection: Reflection): Promise<readonly [unknown]> {
  if (value instanceof NamedValue) return settleUntyped(value, reflection);
  if (value instanceof NamedClass) return [publicValue((await reflection.loader.load(value)).code)];
  if (value instanceof KilnCall)
    return [{ injected: inject(value.name, (await settle(value.args, reflection))[0] as never[]) }];
  if (!Array.isArray(value) && !isPlainObject(value)) return [value];
  const copy = Array.isArray(value) ? [] : {};
  for (const [key, item] of Object.entries(value)) setOwn(copy, key, (await settle(item, reflection))[0]);
  return [copy];
}

async function settleUntyped(named: NamedValue, { loader }: Reflection): Promise<readonly [unknown]> {
  const doubt = new Doubt(
    `${named.reference.replace(/.*#/, '')} is in compiled JavaScript, which does not show its value`,
    named.location,
  );
  try {
    const { code } = await loader.load(named);
    return code.kind === 'class' ? [publicValue(code)] : await loader.run(code, doubt);
  } catch (error) {
    throw error instanceof BuildError ? doubt : error;
  }
}

/** Those that are loaded, as against the decorators that are run. */
export function classesIn(value: unknown): NamedClass[] {
  if (value instanceof NamedClass) return [value];
  return typeof value === 'object' && value !== null && !(value instanceof PublishedDecorator)
    ? Object.values(value).flatMap(classesIn)
    : [];
}

function inject(name: string, args: readonly never[]): Injected {
  return (made.injections[name as 'Inject'] as (...args: never[]) => Injected)(...args);
}
