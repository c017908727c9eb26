// The files of the project: classes that report to `globalThis.world`, and the services file of a graph.
import fs from 'node:fs';
import path from 'node:path';
import { variableOf } from './deployment.mjs';
import { CLASS_COUNT } from './generate.mjs';

/** Enough plain singletons to make the dump a table. */
const PADDING = Array.from({ length: 210 }, (_, at) => `p${at}: { class: './pad.mjs#Pad', public: true }`);

/** A module for each class, so that a lazy dump has something to import. `given` comes from a service factory's call. */
const moduleOf = (index) => `export class N${index} {
  constructor(name, deps, consumer, given) {
    if (!Array.isArray(deps)) deps = Array.from({ length: deps.count }, (_, at) => deps['d' + at]);
    Object.assign(this, { name, deps, consumer, given, late: [] });
    globalThis.world.built(this);
  }
  set(dep) { this.late.push(dep); globalThis.world.called(this); }
  /** @param {() => Promise<unknown>} dep */
  setPromise(dep) { this.set(dep); }
  /** @param {import('kiln-di/runtime').ScopedLocator<unknown>} dep */
  setScopedLocator(dep) { this.set(dep); }
  run() { return globalThis.world.hook(this, 'start', 'run'); }
  halt() { return globalThis.world.hook(this, 'stop', 'halt'); }
  commit() { return globalThis.world.hook(this, 'outcome', 'commit'); }
  rollback() { return globalThis.world.hook(this, 'outcome', 'rollback'); }
  real() { return [this]; }
  async start() { await globalThis.world.init(this); }
  [Symbol.asyncDispose]() { return globalThis.world.dispose(this); }
}
export function make${index}(name, deps, consumer, given) { return new N${index}(name, deps, consumer, given); }
export async function open${index}(name, deps, consumer, given) {
  await globalThis.world.pause();
  return new N${index}(name, deps, consumer, given);
}
`;

export function writeClasses(dir) {
  fs.writeFileSync(path.join(dir, 'package.json'), '{"type": "module"}');
  fs.writeFileSync(path.join(dir, 'pad.mjs'), 'export class Pad {}');
  for (let index = 0; index < CLASS_COUNT; index++) fs.writeFileSync(path.join(dir, `n${index}.mjs`), moduleOf(index));
}

const SETTERS = { ref: 'set', promise: 'setPromise', scopedLocator: 'setScopedLocator' };

function valueOf({ kind, to }, holder) {
  return {
    optional: `'@?s${to}'`,
    list: `['@s${to}', last]`,
    variable: `'%env(${variableOf(holder)})%'`,
    promise: `!service_closure '@s${to}'`,
    scopedLocator: `!service_locator { k: '@s${to}' }`,
    ref: `'@s${to}'`,
    alias: `'@a${to}'`,
    inner: `'@.inner'`,
    tagged: '!tagged_iterator t',
    closure: `!service_closure '@s${to}'`,
    ambient: `!service_closure '@s${to}'`,
    iterator: `!iterator ['@s${to}']`,
    locator: `!service_locator { k: '@s${to}' }`,
    factory: `!service_factory { service: '@s${to}', parameters: [given] }`,
  }[kind];
}

function switchSettings({ id, deps }) {
  const cases = deps.filter(({ key }) => key).map(({ key, to }) => `${key}: '@s${to}'`);
  const fallback = deps.find(({ key }) => !key);
  return [`switch: '%env(CASE_${id})%'`, `cases: { ${cases.join(', ')} }`, fallback && `default: '@s${fallback.to}'`];
}

/** A list would do without whatever is off, so a graph that may have conditions gives a map. */
function depsOf(service, isMixed) {
  const values = service.deps.map((dep) => valueOf(dep, service));
  if (!isMixed) return `[${values.join(', ')}]`;
  return `{ ${[`count: ${values.length}`, ...values.map((value, at) => `d${at}: ${value}`)].join(', ')} }`;
}

function classSettings(service, isMixed) {
  const { id, index, lifetime, making, late, after, consumer } = service;
  const calls = late.map((dep) => `[${SETTERS[dep.kind]}, [${valueOf(dep, service)}]]`);
  return [
    `class: './n${index}.mjs#N${index}'`,
    `lifetime: ${service.isAuto ? 'auto' : lifetime}`,
    (making === 'make' || making === 'open') && `factory: './n${index}.mjs#${making}${index}'`,
    making === 'init' && 'init: start',
    `arguments: [${id}, ${depsOf(service, isMixed)}, ${consumer ? '!consumer name' : 'null'}]`,
    calls.length > 0 && `calls: [${calls.join(', ')}]`,
    after.length > 0 && `depends_on: [${after.map(({ to }) => `'@s${to}'`).join(', ')}]`,
    service.start && `start: ${service.start}`,
    service.stop && 'stop: halt',
    service.outcome && 'on_success: commit, on_failure: rollback',
  ];
}

function definitionOf(service, isMixed, decorated) {
  const { id, making, tag, condition } = service;
  const settings = [
    ...(making === 'switch' ? switchSettings(service) : classSettings(service, isMixed)),
    decorated && `decorates: ${decorated.id}`,
    ...['public', 'lazy', 'ambient'].map((flag) => service[flag] && `${flag}: true`),
    tag && `tags: [{ name: t, priority: ${tag.priority} }]`,
    condition && `if: '%env(bool:${condition})%'`,
  ];
  return `${id}: { ${settings.filter(Boolean).join(', ')} }`;
}

export function yamlOf({ services, seed, levels, isMixed }) {
  const aliased = new Set(
    services.flatMap(({ deps }) => deps.filter(({ kind }) => kind === 'alias').map(({ to }) => to)),
  );
  const lines = [
    ...(seed % 6 === 0 ? PADDING : []),
    ...services.flatMap((each) => [
      definitionOf(each, isMixed),
      ...(each.decorator ? [definitionOf(each.decorator, isMixed, each)] : []),
    ]),
    ...[...aliased].map((index) => `a${index}: '@s${index}'`),
  ];
  const scopes = levels.length > 0 ? `scopes: [${levels.join(', ')}]\n` : '';
  return `${scopes}${['services:', ...lines].join('\n  ')}\n`;
}
