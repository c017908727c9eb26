import type { ClassLikeDeclaration, Node } from 'typescript/ast';
import type { ForeignContainer } from '../../support/foreign-containers.js';
import { sideBySide } from '../batches.js';
import type { Reading } from '../reading.js';
import { hasModifier, locationOf, nameOfNode } from '../syntax.js';
import { ast, ts } from '../typescript.js';
import { decoratorsOn, foreignCallsOf, foreignExportAt } from './foreign-calls.js';
import type { ForeignClass, ForeignLifetime, Hook, Injection } from './foreign-class.js';
import { implicitInjection, readInjection } from './read-injection.js';
import { readLifetime } from './read-lifetime.js';

const DECORATED_HOOKS: ReadonlyMap<string, Hook['key']> = new Map([
  ['postConstruct', 'init'],
  ['preDestroy', 'dispose'],
]);
/** A container calls these by their names, on any class that it builds. */
const NAMED_HOOKS: ReadonlyMap<string | undefined, Pick<Hook, 'container' | 'key'>> = new Map([
  ['onModuleInit', { container: 'NestJS', key: 'init' }],
  ['onApplicationBootstrap', { container: 'NestJS', key: 'start' }],
  ['onModuleDestroy', { container: 'NestJS', key: 'dispose' }],
  ['beforeApplicationShutdown', { container: 'NestJS', key: 'stop' }],
  ['onApplicationShutdown', { container: 'NestJS', key: 'dispose' }],
  ['dispose', { container: 'tsyringe', key: 'dispose' }],
]);
const CLOSED = ts.ModifierFlags.Private | ts.ModifierFlags.Protected | ts.ModifierFlags.Readonly;
const DISPOSER = /^\[Symbol\.(?:asyncD|d)ispose\]$/;

/** `nodes` are a class and all that it extends. Nothing for a class that no other container has to do with. */
export function readForeignClass(reading: Reading, nodes: readonly ClassLikeDeclaration[]): ForeignClass | undefined {
  const members = nodes
    .flatMap((node) => [...node.members])
    .filter((each) => !hasModifier(each, ts.ModifierFlags.Static));
  const parameters = [...(members.filter(ast.isConstructorDeclaration).find(({ body }) => body)?.parameters ?? [])];
  const holders = members.filter((each) => ast.isPropertyDeclaration(each) || ast.isSetAccessorDeclaration(each));
  const injections = sideBySide([...parameters, ...holders], (each) => readInjection(reading, each));
  const decorated = sideBySide(nodes.flatMap(decoratorsOn), (decorator) =>
    foreignCallsOf(reading, decorator).map((call) => ({ decorator, call })),
  ).flat();
  const containers = new Set(decorated.map(({ call }) => call.container));
  const hooks = readHooks(reading, nodes, members, containers);
  if (containers.size + hooks.length === 0 && !injections.some(Boolean)) return undefined;

  const own = decorated.filter(({ decorator }) => decorator.parent === nodes[0]);
  const lifetimes = sideBySide(own, ({ decorator, call }) => readLifetime(reading, decorator, call));
  const lifetime = lifetimes.find(Boolean);
  const fields = injections.slice(parameters.length).filter((each): each is Injection => each?.name !== undefined);
  const reached = [...fields.map(({ name }) => name), ...hooks.map(({ method }) => method)];
  const closed = members.filter((each) => hasModifier(each, CLOSED)).flatMap((each) => nameOfNode(each) ?? []);
  return {
    parameters: sideBySide(parameters, (each, at) => injections[at] ?? implicitInjection(reading, each)),
    fields: firstOfEach(fields, ({ name }) => name),
    hooks: hooks.filter((hook) => isCalled(hook, lifetime)),
    disposer: members
      .filter(ast.isMethodDeclaration)
      .map(({ name }) => name.getText())
      .find((name) => DISPOSER.test(name)),
    inaccessible: closed.filter((name) => reached.includes(name)),
    lifetime,
  };
}

function readHooks(
  reading: Reading,
  nodes: readonly ClassLikeDeclaration[],
  members: readonly Node[],
  containers: ReadonlySet<ForeignContainer>,
): Hook[] {
  const methods = members.filter((each) => ast.isMethodDeclaration(each) || ast.isPropertyDeclaration(each));
  const found = sideBySide(methods, (member): Hook[] => {
    const method = nameOfNode(member);
    if (method === undefined) return [];
    const named = NAMED_HOOKS.get(method);
    const isNamed = named && (containers.has(named.container) || implementsFrom(reading, nodes, named.container));
    const calls = sideBySide(decoratorsOn(member), (each) => foreignCallsOf(reading, each)).flat();
    const decorated = calls.flatMap(({ name, container }) => {
      const key = DECORATED_HOOKS.get(name);
      return key ? { key, container } : [];
    });
    const all = [...decorated, ...(isNamed ? [named] : [])];
    return all.map((hook) => ({ ...hook, method, location: locationOf(member.name) }));
  });
  const hooks = firstOfEach(found.flat(), ({ key, method }) => `${key} ${method}`);
  // A definition has one `dispose`. Of NestJS's two, the earlier can be its `stop`.
  const hasBoth = hooks.some(({ method }) => method === 'onApplicationShutdown');
  return hooks.map((hook) => (hasBoth && hook.method === 'onModuleDestroy' ? { ...hook, key: 'stop' } : hook));
}

function implementsFrom(
  reading: Reading,
  nodes: readonly ClassLikeDeclaration[],
  container: ForeignContainer,
): boolean {
  const parents = nodes
    .flatMap((node) => [...(node.heritageClauses ?? [])])
    .flatMap(({ types }) => [...types] as Node[]);
  const names = parents.map((each) =>
    ast.isExpressionWithTypeArguments(each) ? each.expression : ast.isTypeReferenceNode(each) ? each.typeName : each,
  );
  return sideBySide(names, (name) => foreignExportAt(reading, name)?.container).includes(container);
}

/** NestJS calls no hook of a class that it builds for each request. */
function isCalled({ container }: Hook, lifetime: ForeignLifetime | undefined): boolean {
  return container !== 'NestJS' || lifetime?.lifetime !== 'scoped';
}

/** A subclass's member hides its parent's. */
function firstOfEach<Item>(items: readonly Item[], keyOf: (item: Item) => unknown): Item[] {
  return items.filter((item, at) => items.findIndex((other) => keyOf(other) === keyOf(item)) === at);
}
