import { formatLocation } from '../support/fault-report.js';
import { failedIn } from '../support/fault.js';
import { checkBindings, loadBindingTypes } from './arguments/bindings.js';
import { probeResults } from './arguments/probe-results.js';
import { Compilation, type CompilerInput } from './compilation.js';
import { exposePrivate } from './expose-private.js';
import { warnOfForeignDecorators } from './foreign/warn-of-foreign-decorators.js';
import { checkCycles } from './graph/check-cycles.js';
import { checkGraph } from './graph/check-graph.js';
import { flattenDeepChains } from './graph/flatten-deep-chains.js';
import { markCycles } from './graph/mark-cycles.js';
import { findUsed, removeUnused } from './graph/remove-unused.js';
import { rootsOf } from './graph/roots.js';
import { ServiceGraph } from './graph/service-graph.js';
import { structureOf } from './graph/structure.js';
import { checkMembers } from './link/check-members.js';
import { link } from './link/link.js';
import { aliasSoleImplementations } from './passes/alias-sole-implementations.js';
import { applyDecorators } from './passes/apply-decorators.js';
import { applyDefaults } from './passes/apply-defaults.js';
import { applyTypeRules } from './passes/apply-type-rules.js';
import { checkCases } from './passes/check-cases.js';
import { checkDefinitions } from './passes/check-definitions.js';
import { checkServiceOptions } from './passes/check-service-options.js';
import { fillArguments } from './passes/fill-arguments.js';
import { findExpressionServices } from './passes/find-expression-services.js';
import { hoistInlineServices } from './passes/hoist-inline-services.js';
import { loadAbstractClasses } from './passes/load-abstract-classes.js';
import { loadClasses } from './passes/load-classes.js';
import { loadReferences } from './passes/load-references.js';
import { noteTypes } from './passes/note-types.js';
import { readMarks } from './passes/read-marks.js';
import { resolveMemberNames } from './passes/resolve-member-names.js';
import { traceTypes } from './passes/trace-types.js';
import { loadTypeArguments } from './passes/load-type-arguments.js';
import { resolveConsumers } from './passes/resolve-consumers.js';
import { resolveInterceptors } from './passes/resolve-interceptors.js';
import { resolveLevels } from './passes/resolve-levels.js';
import { resolveLocatorServices } from './passes/resolve-locator-services.js';
import { resolveDecorators } from './passes/resolve-decorators.js';
import { resolveParents } from './passes/resolve-parents.js';
import { resolveStacks } from './passes/resolve-stacks.js';
import { resolveTaggedIterators, resolveTaggedLocators } from './passes/resolve-tagged.js';
import type { Plan, Report } from './plan.js';
import { passName, type PassStage, type UserPass } from './user-passes.js';

type Pass = (compilation: Compilation) => void | Promise<void>;

const BEFORE_OPTIMIZATION: readonly Pass[] = [loadClasses, applyDefaults, readMarks, applyDecorators, applyTypeRules];

/** Each takes away what it resolves, so they can run again for what a later pass of the user's adds. */
const OPTIMIZATION: readonly Pass[] = [
  hoistInlineServices,
  resolveStacks,
  loadClasses,
  findExpressionServices,
  loadReferences,
  resolveParents,
  resolveLocatorServices,
  checkDefinitions,
  resolveLevels,
  readMarks,
  resolveMemberNames,
  loadBindingTypes,
  loadTypeArguments,
  traceTypes,
  // These six share the compiler's types, so none of them may wait.
  probeResults,
  aliasSoleImplementations,
  fillArguments,
  resolveInterceptors,
  checkCases,
  noteTypes,
  checkBindings,
  loadAbstractClasses,
  resolveTaggedLocators,
  resolveDecorators,
  resolveTaggedIterators,
  resolveConsumers,
];

export interface PipelineInput extends CompilerInput {
  /** The first of a stage's passes that have not run yet, which a pass may have added to. */
  takePass(stage: PassStage): UserPass | undefined;
  readonly exposePrivate: boolean;
  runPass(pass: UserPass): unknown;
}

/** The plan is sound only if there are no faults. */
export interface Compiled {
  readonly plan: Plan;
  readonly compilation: Compilation;
}

/** Runs every pass, carrying on past faults so as to find them all. */
export async function compile(input: PipelineInput): Promise<Compiled> {
  const compilation = new Compilation(input);
  const run = async (passes: readonly Pass[]): Promise<void> => {
    for (const pass of passes) {
      const pending = pass(compilation);
      if (pending) await pending.finally(() => compilation.forgetTypes());
    }
  };

  await run(BEFORE_OPTIMIZATION);
  await runUserPasses(compilation, input, 'beforeOptimization');
  await run(OPTIMIZATION);
  for (const stage of ['optimization', 'beforeRemoving'] as const) {
    if (await runUserPasses(compilation, input, stage)) await run(OPTIMIZATION);
  }
  await run([checkServiceOptions]);
  if (input.exposePrivate) await exposePrivate(compilation);
  let plan = await prune(compilation);
  for (const stage of ['removing', 'afterRemoving'] as const) {
    if (!(await runUserPasses(compilation, input, stage))) continue;
    await run(OPTIMIZATION);
    plan = await prune(compilation);
  }
  return { plan: analyse(compilation, plan), compilation };
}

async function prune(compilation: Compilation): Promise<Plan> {
  const plan = link(compilation);
  checkCycles(new ServiceGraph(plan.services), compilation.faults);
  const used = findUsed(plan);
  await checkMembers(compilation, plan, used);
  await warnOfForeignDecorators(
    compilation,
    plan.services.filter((service) => used.has(service)),
  );
  return removeUnused(compilation, plan, used);
}

function analyse({ faults }: Compilation, plan: Plan): Plan {
  const graph = new ServiceGraph(plan.services);
  const structure = structureOf(graph);
  const report: Report = (_, fault) => faults.add(fault);
  checkGraph(graph, structure, { roots: rootsOf(plan), levels: plan.levels }, report);
  markCycles(structure);
  flattenDeepChains(structure, faults);
  return { ...plan, services: new ServiceGraph(structure.order).services };
}

/** Whether any ran. */
async function runUserPasses(compilation: Compilation, input: PipelineInput, stage: PassStage): Promise<boolean> {
  const { registry, faults, removed } = compilation;
  let ran = false;
  for (let next = input.takePass(stage); next; next = input.takePass(stage)) {
    const pass = next;
    const name = (): string => passName(pass, (location) => formatLocation(location, input.projectDir));
    registry.onRemove = (id, spec) => removed.set(id, { spec, by: name() });
    registry.extension = pass.extension;
    try {
      await input.runPass(pass);
    } catch (error) {
      // What it left half done would only give faults that are not the user's.
      faults.absorb(failedIn('PASS_FAILED', `A compiler pass, ${name()},`, error, pass.location));
      faults.throwIfAny();
    }
    ran = true;
  }
  registry.extension = undefined;
  registry.onRemove = undefined;
  if (ran) compilation.forgetParameters();
  return ran;
}
