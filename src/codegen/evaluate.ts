import { exportPathOf, type CodeUse } from '../model/code.js';
import type { Plan } from '../compiler/plan.js';
import { Faults } from '../support/fault.js';
import { memo } from '../support/memo.js';
import type { ImportPlan } from './import-planner.js';
import type { Reflection } from '../execution/reflection.js';
import type { Container, ContainerOptions } from '../runtime/container-types.js';
import * as runtime from '../runtime/index.js';
import { emitModule, RUNTIME_SPECIFIER } from './emit.js';

export type ContainerFactory = (options: ContainerOptions) => Container;

/** Runs the code of a CommonJS dump, with a `require` that hands it the classes. When reading, it imports those now. */
export async function evaluate(plan: Plan, { loader }: Reflection): Promise<ContainerFactory> {
  const modules = new Map<string, Record<string, unknown>>([[RUNTIME_SPECIFIER, runtime]]);
  const located = new Map<unknown, ImportPlan & { readonly use: CodeUse }>();
  const namesakes = new Map<string, number>();

  function locate(use: CodeUse): ImportPlan {
    const { code, site } = use;
    // A function that is named as a member is called as one, as in a dump.
    const members = code.kind !== 'object' ? (site?.members.slice(-1) ?? []) : [];
    return memo(located, members.length > 0 ? site : code, () => {
      const name = members.length === 0 && /^\w+$/.test(code.declaredName) ? code.declaredName : 'value';
      const count = (namesakes.get(name) ?? 0) + 1;
      namesakes.set(name, count);
      return { specifier: `./given${count}`, name, members, use };
    });
  }

  const code = `${emitModule(plan, { style: 'cjs', locate })}//# sourceURL=kiln-container.js`;
  const faults = new Faults();
  for (const { specifier, name, members, use } of located.values()) {
    const exported = memo(modules, specifier, () => Object.create(null) as Record<string, unknown>);
    try {
      const owner = members.length > 0 ? { ...use.site!, members: use.site!.members.slice(0, -1) } : undefined;
      const named = owner && {
        reference: `${owner.module}#${exportPathOf(owner)}`,
        location: use.location,
      };
      if (named) [exported[name]] = await loader.valueAt(owner, named);
      else exported[name] = use.code.live ? use.code.live.value : (await loader.run(use.code))[0];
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
