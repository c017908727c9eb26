import { Definition } from '../../model/definition.js';
import { BuildError, failedIn } from '../../support/fault.js';
import type { ClassMarks } from '../../execution/class-marks.js';
import { toEntries } from '../../model/plain-value.js';
import type { ServiceSpec } from '../../model/service-spec.js';
import type { Mark } from '../../decorators/mark.js';
import { quote, type Id } from '../../model/id.js';
import type { Compilation } from '../compilation.js';
import { plainLocation } from '../../support/source-location.js';

/** Applies what `kiln-di/decorators` say of a class. The config wins over them, and `autoconfigure: false` ignores them. */
export async function applyDecorators(compilation: Compilation): Promise<void> {
  const { registry, code, reflection } = compilation;
  const lacksPlace = ({ own, methods }: ClassMarks): boolean =>
    [own, ...methods.values()].some((marks) =>
      marks.some((mark) => mark.kind === 'custom' && !reflection.marks.placeOf(mark)),
    );
  const unplaced = [...registry.services.values()].filter((spec) =>
    lacksPlace(reflection.marks.of(code.of(spec.class))),
  );
  if (unplaced.length > 0) await reflection.marks.locateCustom(unplaced.map((spec) => code.get(spec.class!)));
  for (const [id, spec] of [...registry.services]) {
    const marks = reflection.marks.of(code.of(spec.class));
    if (spec.abstract || spec.switch || (spec.autoconfigure ?? spec.fileRules?.defaults?.autoconfigure) === false)
      continue;
    for (const mark of marks.own) apply(compilation, id, spec, mark, undefined);
    for (const [method, own] of marks.methods) for (const mark of own) apply(compilation, id, spec, mark, method);
    warnOfUninherited(compilation, id, spec, marks);
  }
}

/** On a base class that is no service, a decorator can only have been meant for its subclasses. */
function warnOfUninherited(compilation: Compilation, id: Id, spec: ServiceSpec, { ancestors }: ClassMarks): void {
  for (const { name, marks } of ancestors) {
    const lost = marks.find((mark) =>
      mark.kind === 'lifetime'
        ? !spec.lifetime && mark.lifetime !== 'singleton'
        : mark.kind === 'tag' && !spec.tags.some((tag) => tag.name === mark.name),
    );
    if (!lost || compilation.ids.classNamed(name) !== undefined) continue;
    const decorator = lost.kind === 'tag' ? '@Tag' : '@Lifetime';
    compilation.warnIfUsed(spec, {
      code: 'INVALID_DEFINITION',
      message: `Service ${quote(id)} does not inherit the ${decorator} of its base class ${name}.`,
      location: spec.class!.location,
      hint: `Put ${decorator} on each subclass, or write an "_instanceof" rule for ${name}.`,
    });
  }
}

function apply(compilation: Compilation, id: Id, spec: ServiceSpec, mark: Mark, method: string | undefined): void {
  const { location } = spec.class!;
  switch (mark.kind) {
    case 'tag':
      spec.tags = [
        ...spec.tags,
        {
          name: mark.name,
          attributes: toEntries({ ...(method && { method }), ...mark.attributes }, location),
          location,
        },
      ];
      return;
    case 'alias':
      return addAlias(compilation, id, spec, mark);
    case 'decorates': {
      const onMissing = mark.onInvalid === 'exception' ? 'error' : mark.onInvalid;
      spec.decorates ??= { id: mark.id, priority: mark.priority, onMissing, location };
      return;
    }
    case 'lifetime':
      if (!spec.lifetime) Object.assign(spec, { lifetime: mark.lifetime, lifetimeAt: location });
      return;
    case 'required':
      if (method && !spec.calls.some((call) => call.method === method)) {
        spec.calls = [...spec.calls, { method, arguments: [], returnsClone: false, location }];
      }
      return;
    case 'custom':
      return runHandlers(compilation, id, spec, mark, method);
    case 'inject':
    case 'when':
    case 'exclude':
      // Read where arguments are resolved, and where folders are scanned.
      return;
  }
}

function runHandlers(
  compilation: Compilation,
  id: Id,
  spec: ServiceSpec,
  mark: Mark & { kind: 'custom' },
  method: string | undefined,
): void {
  const { input, faults, reflection } = compilation;
  const location = reflection.marks.placeOf(mark) ?? spec.class!.location;
  const holder = `${compilation.code.of(spec.class)!.name}${method === undefined ? '' : `.${method}()`}`;
  const handlers = input.decorators.get(mark.decorator) ?? [];
  if (handlers.length === 0)
    input.warn({
      code: 'UNKNOWN_EXTENSION',
      message: `A decorator on ${holder} does nothing, since nothing gives it a meaning.`,
      location,
      hint: 'List its bundle under "extensions", or call registerDecorator().',
    });
  for (const handler of handlers) {
    try {
      handler(
        new Definition(spec, id, undefined, input.classInspector),
        mark.args as never,
        method,
        plainLocation(location),
      );
    } catch (error) {
      const { found } = failedIn('PASS_FAILED', `The handler of a decorator on ${holder}`, error, location);
      // A handler's own fault keeps its place. Any other error is thrown in the bundle, where the user can change nothing.
      for (const fault of found)
        faults.add(error instanceof BuildError && fault.location ? fault : { ...fault, location });
    }
  }
}

const fromDecorators = new WeakSet<object>();

function addAlias(compilation: Compilation, id: Id, spec: ServiceSpec, mark: Mark & { kind: 'alias' }): void {
  const { registry, ids } = compilation;
  const { location } = spec.class!;
  const rival = registry.aliases.get(registry.identify(mark.id));
  if (rival && fromDecorators.has(rival)) {
    const [other, alias] = [rival.target.id, mark.id].map((each) => ids.nameOf(registry.identify(each)));
    const problem = `and "${other}" both have @Alias("${alias}")`;
    compilation.reject(id, spec, 'AMBIGUOUS_ID', problem, {
      location,
      hint: 'Choose one with an alias in the config, or with @When.',
    });
  }
  if (registry.has(mark.id)) return;
  const alias = { target: { id, location }, public: mark.public, location };
  fromDecorators.add(alias);
  registry.setAlias(mark.id, alias);
}
