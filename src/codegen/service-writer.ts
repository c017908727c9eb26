import { hasOutcome } from '../model/service-spec.js';
import { takesTransient } from '../compiler/graph/service-graph.js';
import type { PlannedService, Step } from '../compiler/plan.js';
import { INNERMOST } from '../runtime/catalog.js';
import type { ModuleContext } from './module-context.js';
import { access, block, call, list } from '../support/js-syntax.js';
import { disposerCheck } from './disposer-check.js';
import { writeTransientTree } from './transient-tree.js';
import { ValueWriter } from './value-writer.js';

/** The functions of one service, and the members of its blueprint entry that name them. */
export interface ServiceCode {
  readonly functions: string[];
  readonly members: string[];
}

/**
 * Scoped and transient services are built again and again, so theirs is the plain code that one would write by hand.
 * The runtime builds a scoped service that takes transients, since it has to dispose of those if the service fails.
 */
export function buildsInline(service: PlannedService): boolean {
  const { lifetime, lazy, async, cycle, making, callArguments } = service;
  if (callArguments) return !async;
  if (lifetime === 'singleton' || lazy || async || cycle !== undefined || making.kind === 'provided') return false;
  return lifetime === 'transient' || (service.depth === INNERMOST && !takesTransient(service));
}

/** The runtime hands it out between `create` and `setUp`. A lazy service has its proxy for that. */
function isWiredInSteps({ cycle, lazy }: PlannedService): boolean {
  return cycle !== undefined && !lazy;
}

export function writeService(module: ModuleContext, service: PlannedService): ServiceCode {
  if (service.making.kind === 'provided') return { functions: [], members: [] };
  if (buildsInline(service)) {
    const members = service.callArguments ? [] : [`get: ${module.getter(service)}`];
    return { functions: inlineFunctions(module, service), members };
  }
  const code: ServiceCode = { functions: [], members: [] };
  // Named once it is written, so that a factory such as createLogger keeps its own name.
  const add = (member: string, rest: string, keyword = 'function'): void => {
    const name = module.functionName(member, service);
    code.functions.push(`${keyword} ${name}${rest}`);
    code.members.push(`${member}: ${name}`);
  };
  const inCycle = isWiredInSteps(service);
  add('create', creator(module, service), service.async && !inCycle ? 'async function' : 'function');
  if (inCycle && service.setUp.length > 0) add('setUp', setUp(module, service));
  const { init } = service.spec;
  if (inCycle && init !== undefined)
    add('init', `(instance${typeOf(module, service)}) ${block([`return ${memberOf(module, service, init)}();`])}`);
  return code;
}

/** The getter of a service that the runtime builds, if any code asks for it. */
export function writeGetter(module: ModuleContext, service: PlannedService): string | undefined {
  const name = module.getters.get(service);
  if (name === undefined || buildsInline(service)) return undefined;
  const [index, slot] = [module.indexOf(service), module.slotOf(service)];
  const method = service.lifetime === 'singleton' ? 'singleton' : 'service';
  const built = service.depth === INNERMOST ? `c.scoped[${slot}]` : `c.outer(${service.depth}, ${slot})`;
  const lookup = slot === undefined ? `c.${method}(${index})` : `(${built} ?? c.service(${index}))`;
  const body = `return ${module.cast(lookup, () => module.types.service(service))};`;
  return `function ${name}(c${module.annotation(() => 'kiln.Context')})${typeOf(module, service)} ${block([body])}`;
}

function typeOf(module: ModuleContext, service: PlannedService): string {
  return module.annotation(() => module.types.service(service));
}

/** The context, and what a service factory passes on from its call. */
function parametersOf(
  module: ModuleContext,
  { callArguments = new Set() }: PlannedService,
  writer: ValueWriter,
): string {
  if (callArguments.size === 0) return writer.parameter();
  const args = Array.from(callArguments, (position) => `arg${position}${module.annotation(() => 'any')}`);
  return [writer.parameter() || unusedContext(module), ...args].join(', ');
}

function unusedContext(module: ModuleContext): string {
  return `_${module.annotation(() => 'unknown')}`;
}

function inlineFunctions(module: ModuleContext, service: PlannedService): string[] {
  const writer = new ValueWriter(module, service);
  const declare = (name: string, body: readonly string[]): string =>
    `function ${name}(${parametersOf(module, service, writer)})${typeOf(module, service)} ${block(body)}`;
  const body = inlineBody(module, service, writer);
  const tree = writeTransientTree(module, service);
  if (!tree) return [declare(module.getter(service), body)];
  // Any service in the tree may be overridden, which each one's own getter knows.
  const oneByOne = module.functionName('create', service);
  const detour = `if (c.transientOverrides !== undefined) return ${oneByOne}(c);`;
  return [declare(module.getter(service), [detour, ...tree]), declare(oneByOne, body)];
}

function inlineBody(module: ModuleContext, service: PlannedService, writer: ValueWriter): string[] {
  const { c } = writer;
  const { dispose, disposer, making, finishing, callArguments } = service;
  const [index, slot] = [module.indexOf(service), module.slotOf(service)];
  const isNew = making.kind === 'new' && finishing.length === 0;
  const isOwned = (Boolean(dispose ?? disposer) || hasOutcome(service.spec)) && !callArguments;
  const isChecked = isOwned && isNew && dispose === true && !hasOutcome(service.spec);
  const { statements, result } = construction(module, service, writer, service.setUp, isChecked);
  if (isChecked) statements.push(disposerCheck(module, service, result));
  const owned = isOwned && !isChecked ? `${c}.own(${index}, ${result})` : result;
  statements.push(slot === undefined ? `return ${owned};` : `return (${c}.scoped[${slot}] = ${owned});`);
  const attempt = `try ${block(statements)} catch (error) ${block([`throw ${c}.failed(${index}, error);`])}`;

  const cast = (code: string): string => module.cast(code, () => module.types.service(service));
  if (callArguments) return [attempt];
  if (slot === undefined)
    return [
      `if (${c}.transientOverrides?.has(${index})) return ${cast(`${c}.transientOverrides.get(${index})`)};`,
      attempt,
    ];
  // `new` never gives undefined, but a factory may.
  return isNew
    ? [`const built = ${c}.scoped[${slot}];`, `if (built !== undefined) return ${cast('built')};`, attempt]
    : [`if (${slot} in ${c}.scoped) return ${cast(`${c}.scoped[${slot}]`)};`, attempt];
}

function creator(module: ModuleContext, service: PlannedService): string {
  const writer = new ValueWriter(module, service);
  const inCycle = isWiredInSteps(service);
  const { statements, result } = construction(module, service, writer, inCycle ? [] : service.setUp);
  if (!service.async || inCycle)
    return `(${writer.parameter()})${typeOf(module, service)} ${block([...statements, `return ${result};`])}`;

  if (writer.awaited.length > 0) {
    const names = list(writer.awaited.map((each) => `[${each.name}]`));
    const promises = writer.awaited.map(({ service: awaited, guards }) => {
      const fresh = `${writer.c}.fresh(${module.indexOf(awaited)})`;
      return guards.length > 0 ? `${guards.join(' && ')} ? ${fresh} : [undefined]` : fresh;
    });
    statements.unshift(`const ${names} = await Promise.all(${list(promises)});`);
  }
  const returns = module.annotation(() => `Promise<[${module.types.service(service)}]>`);
  return `(${parametersOf(module, service, writer)})${returns} ${block([...statements, `return [${result}];`])}`;
}

function setUp(module: ModuleContext, service: PlannedService): string {
  const writer = new ValueWriter(module, service);
  const statements = service.setUp.map((step) => statementFor(module, service, step, writer));
  const context = writer.parameter() || unusedContext(module);
  return `(${context}, instance${typeOf(module, service)})${module.annotation(() => 'void')} ${block(statements)}`;
}

function construction(
  module: ModuleContext,
  service: PlannedService,
  writer: ValueWriter,
  setUpSteps: readonly Step[],
  needsName = false,
): { statements: string[]; result: string } {
  const { finishing, spec, cycle, dispose, disposer, lifetime } = service;
  const first = writer.items(service.dependsOn ?? []).map((dependency) => `void (${dependency});`);
  const made = making(service, writer);
  const steps = [...finishing, ...setUpSteps].map((step) => statementFor(module, service, step, writer));
  if (spec.init !== undefined && cycle === undefined) steps.push(`await ${memberOf(module, service, spec.init)}();`);
  if (steps.length === 0 && !needsName) return { statements: first, result: made };
  const declaration = `${finishing.length > 0 ? 'let' : 'const'} instance${typeOf(module, service)} = ${made};`;
  if (steps.length === 0 || !(dispose ?? disposer ?? lifetime === 'singleton'))
    return { statements: [...first, declaration, ...steps], result: 'instance' };
  const abandon = block([`${writer.c}.abandon(${module.indexOf(service)}, instance);`, 'throw error;']);
  return { statements: [...first, declaration, `try ${block(steps)} catch (error) ${abandon}`], result: 'instance' };
}

function making({ making: how, awaited }: PlannedService, writer: ValueWriter): string {
  switch (how.kind) {
    case 'new':
      return call(`new ${writer.constructorOf(how.class)}`, writer.items(how.args));
    case 'call':
      return `${awaited ? 'await ' : ''}${writer.call(how.callee, writer.items(how.args), writer.typeArguments())}`;
    case 'value':
      return awaited ? `await (${writer.value(how.value)})` : writer.value(how.value);
    case 'provided':
      return 'undefined';
  }
}

function memberOf({ typed }: ModuleContext, { inaccessible }: PlannedService, name: string): string {
  return (typed && inaccessible?.includes(name) ? '(instance as any)' : 'instance') + access(name);
}

function statementFor(module: ModuleContext, service: PlannedService, step: Step, writer: ValueWriter): string {
  const values = step.kind === 'property' ? [step.value] : 'args' in step ? step.args : [];
  const tests = values.flatMap((value) =>
    value.kind === 'ifOn' && value.orElse === 'skip' ? writer.isOn(value.service) : [],
  );
  if (tests.length === 0) return stepCode(module, service, step, writer);
  const test = tests.join(' && ');
  return `if (${test}) ${writer.guarded(test, () => stepCode(module, service, step, writer))}`;
}

function stepCode(module: ModuleContext, service: PlannedService, step: Step, writer: ValueWriter): string {
  switch (step.kind) {
    case 'property': {
      const value = writer.value(step.value);
      return step.name === '__proto__'
        ? `Object.defineProperty(instance, '__proto__', { value: ${value}, enumerable: true, writable: true, configurable: true });`
        : `${memberOf(module, service, step.name)} = ${value};`;
    }
    case 'call':
    case 'wither':
      return `${step.kind === 'wither' ? 'instance = ' : ''}${call(memberOf(module, service, step.method), writer.items(step.args))};`;
    case 'intercept':
      return `instance = ${writer.intercepted(step)};`;
    case 'configure':
      return `${writer.call(step.callee, ['instance'])};`;
  }
}
