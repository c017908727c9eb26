import { Definition } from '../../model/definition.js';
import { failedIn } from '../../support/fault.js';
import type { ClassMarks } from '../../execution/class-marks.js';
import { toEntries } from '../../model/plain-value.js';
import type { ServiceSpec } from '../../model/service-spec.js';
import type { Mark } from '../../decorators/mark.js';
import { quote, type Id } from '../../model/id.js';
import type { Compilation } from '../compilation.js';

/** Applies what `kiln-di/decorators` say of a class. The config wins over them, and `autoconfigure: false` ignores them. */
export function applyDecorators(compilation: Compilation): void {
  const { registry, code, reflection } = compilation;
  for (const [id, spec] of [...registry.services]) {
    const marks = reflection.marks.of(code.of(spec.class));
    if (spec.abstract || (spec.autoconfigure ?? spec.fileRules?.defaults?.autoconfigure) === false) continue;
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
      spec.lifetime ??= mark.lifetime;
      return;
    case 'required':
      if (method && !spec.calls.some((call) => call.method === method)) {
        spec.calls = [...spec.calls, { method, arguments: [], returnsClone: false, location }];
      }
      return;
    case 'custom':
      for (const handler of compilation.input.decorators.get(mark.decorator) ?? []) {
        try {
          handler(new Definition(spec, id, undefined, compilation.input.classInspector), mark.args as never, method);
        } catch (error) {
          compilation.faults.absorb(failedIn('PASS_FAILED', 'The handler of a decorator', error, location));
        }
      }
      return;
    case 'inject':
    case 'when':
    case 'exclude':
      // Read where arguments are resolved, and where folders are scanned.
      return;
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
