import type { PlannedService, Step } from '../compiler/plan.js';
import type { ModuleContext } from './module-context.js';
import { access, block, call, list } from '../support/js-syntax.js';
import { writeTransientTree } from './transient-tree.js';
import { ValueWriter } from './value-writer.js';

/** The functions of one service, and the members of its blueprint entry that name them. */
export interface ServiceCode {
  readonly functions: string[];
  readonly members: string[];
}

/** Scoped and transient services are built again and again, so theirs is the plain code that one would write by hand. */
function buildsInline(service: PlannedService): boolean {
  const { lifetime, lazy, async, cycle, making } = service;
  if (service.callArguments) return true;
  return lifetime !== 'singleton' && !lazy && !async && cycle === undefined && making.kind !== 'provided';
}

/** The runtime hands it out between `create` and `setUp`. A lazy service has its proxy for that. */
function isWiredInSteps({ cycle, lazy }: PlannedService): boolean {
  return cycle !== undefined && !lazy;
}

export function writeService(module: ModuleContext, service: PlannedService): ServiceCode {
  if (service.making.kind === 'provided') return { functions: [], members: [] };
  if (buildsInline(service))
    return {
      functions: [inlineGetter(module, service)],
      members: service.callArguments ? [] : [`get: ${module.getter(service)}`],
    };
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
    add('init', `(instance${typeOf(module, service)}) ${block([`return instance${access(init)}();`])}`);
  return code;
}

/** The getter of a service that the runtime builds, if any code asks for it. */
export function writeGetter(module: ModuleContext, service: PlannedService): string | undefined {
  const name = module.getters.get(service);
  if (name === undefined || buildsInline(service)) return undefined;
  const lookup = `c.${service.lifetime === 'singleton' ? 'singleton' : 'service'}(${service.index})`;
  const body = `return ${module.cast(lookup, () => module.types.service(service))};`;
  return `function ${name}(c${module.annotation(() => 'kiln.Context')})${typeOf(module, service)} ${block([body])}`;
}

function typeOf(module: ModuleContext, service: PlannedService): string {
  return module.annotation(() => module.types.service(service));
}

function inlineGetter(module: ModuleContext, service: PlannedService): string {
  const writer = new ValueWriter(module);
  const body = writeTransientTree(module, service, writer) ?? inlineBody(module, service, writer);
  const args = [...(service.callArguments ?? [])].map((position) => `arg${position}${module.annotation(() => 'any')}`);
  return `function ${module.getter(service)}(${[writer.parameter(), ...args].join(', ')})${typeOf(module, service)} ${block(body)}`;
}

function inlineBody(module: ModuleContext, service: PlannedService, writer: ValueWriter): string[] {
  const { c } = writer;
  const { index, slot, dispose, making, finishing } = service;
  const { statements, result } = construction(module, service, writer, service.setUp);
  const owned = dispose && !service.callArguments ? `${c}.own(${index}, ${result})` : result;
  const kept = `${c}.scoped[${slot}]`;
  const cast = (code: string): string => module.cast(code, () => module.types.service(service));
  // `new` never gives undefined, but a factory may.
  const lookup =
    making.kind === 'new' && finishing.length === 0
      ? [`const built = ${kept};`, `if (built !== undefined) return ${cast('built')};`]
      : [`if (${slot} in ${c}.scoped) return ${cast(kept)};`];
  const attempt = block([...statements, slot === undefined ? `return ${owned};` : `return (${kept} = ${owned});`]);
  const body = `try ${attempt} catch (error) ${block([`throw ${c}.failed(${index}, error);`])}`;
  return slot === undefined ? [body] : [...lookup, body];
}

function creator(module: ModuleContext, service: PlannedService): string {
  const writer = new ValueWriter(module);
  const inCycle = isWiredInSteps(service);
  const { statements, result } = construction(module, service, writer, inCycle ? [] : service.setUp);
  if (!service.async || inCycle)
    return `(${writer.parameter()})${typeOf(module, service)} ${block([...statements, `return ${result};`])}`;

  if (writer.awaited.length > 0) {
    const names = list(writer.awaited.map((each) => `[${each.name}]`));
    statements.unshift(
      `const ${names} = await Promise.all(${list(writer.awaited.map((each) => `${writer.c}.fresh(${each.service.index})`))});`,
    );
  }
  const returns = module.annotation(() => `Promise<[${module.types.service(service)}]>`);
  return `(${writer.parameter()})${returns} ${block([...statements, `return [${result}];`])}`;
}

function setUp(module: ModuleContext, service: PlannedService): string {
  const writer = new ValueWriter(module);
  const statements = service.setUp.map((step) => statementFor(step, writer));
  const context = writer.parameter() || `_${module.annotation(() => 'unknown')}`;
  return `(${context}, instance${typeOf(module, service)})${module.annotation(() => 'void')} ${block(statements)}`;
}

function construction(
  module: ModuleContext,
  service: PlannedService,
  writer: ValueWriter,
  setUpSteps: readonly Step[],
): { statements: string[]; result: string } {
  const { finishing, spec, cycle, dispose, lifetime, index } = service;
  const made = making(module, service, writer);
  const steps = [...finishing, ...setUpSteps].map((step) => statementFor(step, writer));
  if (spec.init !== undefined && cycle === undefined) steps.push(`await instance${access(spec.init)}();`);
  if (steps.length === 0) return { statements: [], result: made };
  const declaration = `${finishing.length > 0 ? 'let' : 'const'} instance${typeOf(module, service)} = ${made};`;
  if (!(dispose ?? lifetime === 'singleton')) return { statements: [declaration, ...steps], result: 'instance' };
  const abandon = block([`${writer.c}.abandon(${index}, instance);`, 'throw error;']);
  return { statements: [declaration, `try ${block(steps)} catch (error) ${abandon}`], result: 'instance' };
}

function making(module: ModuleContext, { making: how, awaited }: PlannedService, writer: ValueWriter): string {
  switch (how.kind) {
    case 'new':
      return call(`new ${module.imports.value(how.class)}`, writer.values(how.args));
    case 'call':
      return `${awaited ? 'await ' : ''}${writer.call(how.callee, writer.values(how.args))}`;
    case 'value':
      return awaited ? `await (${writer.value(how.value)})` : writer.value(how.value);
    case 'provided':
      return 'undefined';
  }
}

function statementFor(step: Step, writer: ValueWriter): string {
  switch (step.kind) {
    case 'property': {
      const value = writer.value(step.value);
      return step.name === '__proto__'
        ? `Object.defineProperty(instance, '__proto__', { value: ${value}, enumerable: true, writable: true, configurable: true });`
        : `instance${access(step.name)} = ${value};`;
    }
    case 'call':
    case 'wither':
      return `${step.kind === 'wither' ? 'instance = ' : ''}${call(`instance${access(step.method)}`, writer.values(step.args))};`;
    case 'configure':
      return `${writer.call(step.callee, ['instance'])};`;
  }
}
