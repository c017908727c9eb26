import path from 'node:path';
import { inBatches } from '../../analysis/batches.js';
import { packageNameOf } from '../../analysis/resolver.js';
import { resolveOwnIds } from '../../execution/ids.js';
import { parseReference } from '../../model/code-reference.js';
import type { Code } from '../../model/code.js';
import { namesCode, type Id } from '../../model/id.js';
import { NamedCode } from '../../model/named-code.js';
import { isConstructed, type ServiceSpec } from '../../model/service-spec.js';
import { codeRef } from '../../model/value.js';
import { Faults } from '../../support/fault.js';
import { isPathSpecifier } from '../../support/file-kinds.js';
import type { Compilation } from '../compilation.js';

/** Gives each definition the `Code` of its class. A service whose id is a class or a function needs to name no other. */
export async function loadClasses(compilation: Compilation): Promise<void> {
  const { registry, code, reflection, input } = compilation;
  const inRules = new NamedCode();
  inRules.addRules(input.autoconfiguration);
  reflection.loader.announce(inRules.references);
  await resolveOwnIds(registry, reflection);

  const open = [...registry.services].filter(([, spec]) => !spec.class && !spec.stack);
  // A plain function could be a class too, so whether it is its own service's factory has to be known first.
  const functions = open.filter(
    (entry): entry is [Code, ServiceSpec] => typeof entry[0] !== 'string' && entry[0].kind !== 'class',
  );
  await code.load(functions.flatMap(([, { factory }]) => (factory?.kind === 'function' ? factory.code : [])));
  const bare = functions.filter(([, spec]) => isBare(spec));
  await reflection.tracer.trace(bare.map(([id, { location }]) => ({ code: id, location })));
  const named = takeOwnClasses(compilation);
  await code.load(named.flatMap((spec) => spec.class ?? []));
  for (const spec of named) {
    const loaded = code.peek(spec.class);
    if (loaded && loaded.code.kind !== 'object') spec.class = codeRef(loaded.code, loaded.location);
  }
  for (const [id, spec] of open)
    if (namesCode(id) && !registry.typeIds.has(id)) await checkScanned(compilation, id, spec);
}

/** The part of that which needs no waiting. Gives the definitions that name their class in text. */
export function takeOwnClasses(compilation: Compilation): ServiceSpec[] {
  const { registry, reflection } = compilation;
  const open = [...registry.services].filter(([, spec]) => !spec.class && !spec.stack);
  inBatches(open, ([id, spec]) => {
    const { location, origin } = spec;
    if (typeof id === 'string' || id.kind === 'class' || !isBare(spec)) return;
    // A scan finds a function only as a factory.
    if (origin === 'refined' || reflection.facts.isFactory(id))
      spec.factory = { kind: 'function', code: codeRef(id, location), location };
  });
  for (const [id, spec] of open) if (isOwnClass(compilation, id, spec)) spec.class = codeRef(id, spec.location);
  for (const [id, spec] of open) {
    const type = spec.switch && registry.typeIdOf(id);
    if (type) spec.declaredType ??= { ...type, reference: String(id), location: spec.location };
  }
  const named = [...registry.services.values()].filter((spec) => spec.class?.kind === 'named');
  inBatches(named, (spec) => takeInterface(compilation, spec));
  return named;
}

function isBare(spec: ServiceSpec): boolean {
  return isConstructed(spec) && !spec.parent && !spec.abstract;
}

function isOwnClass({ registry, code }: Compilation, id: Id, spec: ServiceSpec): boolean {
  if (typeof id === 'string') return isBare(spec) && namesCode(id) && !registry.typeIds.has(id);
  return id.kind !== 'arrow' && !(spec.factory?.kind === 'function' && code.of(spec.factory.code) === id);
}

/** A service that is not made with `new` may say that it is of an interface. */
function takeInterface({ reflection }: Compilation, spec: ServiceSpec): void {
  const named = spec.class;
  if (named?.kind !== 'named' || isConstructed(spec)) return;
  const type = new Faults().attempt(() => reflection.loader.typeOnly(named));
  if (!type) return;
  spec.class = undefined;
  spec.declaredType = { ...type, reference: named.reference, location: named.location };
}

/** A line that gives settings to a scanned class which is gone: the class has been renamed, and would lose them unseen. */
async function checkScanned(compilation: Compilation, reference: string, spec: ServiceSpec): Promise<void> {
  const { registry, code, reflection, faults, broken } = compilation;
  const { location } = spec;
  if (!isConstructed(spec) || spec.abstract) return;
  const { specifier } = parseReference(reference);
  const moduleOf = (text: string): string | undefined =>
    reflection.loader.siteNamed({ reference: text, location })?.module;
  const folder = reflection.project.files.realPath(path.dirname(reflection.project.namingFile(location.file)));
  const guess = isPathSpecifier(specifier) ? path.resolve(folder, specifier) : moduleOf(packageNameOf(specifier));
  const module = moduleOf(reference) ?? guess;
  const spellings = module === undefined ? [] : [module, module.replace(/js(x?)$/, 'ts$1'), `${module}.ts`];
  if (!registry.scans.some((covers) => spellings.some(covers))) return;
  const ref = codeRef(reference, location);
  await code.load([ref]);
  if (!faults.attempt(() => code.get(ref))) broken.add(spec);
}
