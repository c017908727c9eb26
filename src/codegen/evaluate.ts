import type { Code, Plan } from '../compiler/plan.js';
import type { ImportPlan } from '../reflection/reflection.js';
import type { Container, ContainerOptions } from '../runtime/container-types.js';
import * as runtime from '../runtime/index.js';
import { emitModule, RUNTIME_SPECIFIER } from './emit.js';

export type ContainerFactory = (options: ContainerOptions) => Container;

/** Runs the code of a CommonJS dump, with a `require` that hands it the classes that are already imported. */
export function evaluate(plan: Plan): ContainerFactory {
  const modules = new Map<string, Record<string, unknown>>([[RUNTIME_SPECIFIER, runtime]]);
  const located = new Map<unknown, ImportPlan>();
  const namesakes = new Map<string, number>();

  function locate({ value }: Code): ImportPlan {
    let found = located.get(value);
    if (found) return found;
    const name =
      typeof value === 'function' && typeof value.name === 'string' && /^\w+$/.test(value.name) ? value.name : 'value';
    const count = (namesakes.get(name) ?? 0) + 1;
    namesakes.set(name, count);
    const specifier = `./given${count}`;
    if (!modules.has(specifier)) modules.set(specifier, Object.create(null) as Record<string, unknown>);
    modules.get(specifier)![name] = value;
    located.set(value, (found = { specifier, name, members: [] }));
    return found;
  }

  const code = `${emitModule(plan, { style: 'cjs', locate })}//# sourceURL=kiln-container.js`;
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
