import type { Code, Plan } from '../compiler/plan.js';
import { declaredNameOf } from '../model/code-identity.js';
import { Faults } from '../support/fault.js';
import { memo } from '../support/memo.js';
import type { ImportPlan, Reflection } from '../execution/reflection.js';
import type { Container, ContainerOptions } from '../runtime/container-types.js';
import * as runtime from '../runtime/index.js';
import { emitModule, RUNTIME_SPECIFIER } from './emit.js';

export type ContainerFactory = (options: ContainerOptions) => Container;

/** Runs the code of a CommonJS dump, with a `require` that hands it the classes. When reading, it imports those now. */
export async function evaluate(
  plan: Plan,
  reflection: () => Reflection,
  areImported: boolean,
): Promise<ContainerFactory> {
  const modules = new Map<string, Record<string, unknown>>([[RUNTIME_SPECIFIER, runtime]]);
  const located = new Map<unknown, ImportPlan & { readonly code: Code }>();
  const namesakes = new Map<string, number>();

  function locate(code: Code): ImportPlan {
    const { value, site } = code;
    // A function that is named as a member is called as one, as in a dump.
    const members = typeof value === 'function' ? (site?.members.slice(-1) ?? []) : [];
    return memo(located, members.length > 0 ? site : value, () => {
      const name = members.length === 0 && /^\w+$/.test(declaredNameOf(value)) ? declaredNameOf(value) : 'value';
      const count = (namesakes.get(name) ?? 0) + 1;
      namesakes.set(name, count);
      return { specifier: `./given${count}`, name, members, code };
    });
  }

  const code = `${emitModule(plan, { style: 'cjs', locate })}//# sourceURL=kiln-container.js`;
  const faults = new Faults();
  for (const {
    specifier,
    name,
    members,
    code: { value, site, location },
  } of located.values()) {
    const exported = memo(modules, specifier, () => Object.create(null) as Record<string, unknown>);
    try {
      if (members.length > 0)
        [exported[name]] = await reflection().importSite({ ...site!, members: site!.members.slice(0, -1) }, location);
      else exported[name] = areImported ? value : (await reflection().importFor(value))[0];
    } catch (error) {
      faults.absorb(error);
    }
  }
  faults.throwIfAny();
  const exports: { createContainer?: ContainerFactory } = {};
  // Not `vm`, whose objects would be of another realm than the caller's under Jest.
  // eslint-disable-next-line @typescript-eslint/no-implied-eval
  const run = new Function('require', 'exports', code) as (
    require: (specifier: string) => unknown,
    exports: object,
  ) => void;
  run((specifier) => modules.get(specifier), exports);
  return exports.createContainer!;
}
