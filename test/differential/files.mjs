// The files of the project: classes that report to `globalThis.world`, and the services file of a graph.
import fs from 'node:fs';
import path from 'node:path';
import { CLASS_COUNT } from './generate.mjs';

/** Enough plain singletons to make the dump a table. */
const PADDING = Array.from({ length: 210 }, (_, at) => `p${at}: { class: './pad.mjs#Pad', public: true }`);

/** A module for each class, so that a lazy dump has something to import. `given` comes from a service factory's call. */
const moduleOf = (index) => `export class N${index} {
  constructor(name, deps, consumer, given) {
    Object.assign(this, { name, deps, consumer, given, late: [] });
    globalThis.world.built(this);
  }
  set(dep) { this.late.push(dep); globalThis.world.called(this); }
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

function valueOf({ kind, to }) {
  return {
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

function definitionOf(service, decorated) {
  const { id, index, lifetime, making, tag, deps, late, consumer } = service;
  const settings = [
    `class: './n${index}.mjs#N${index}'`,
    `lifetime: ${lifetime}`,
    decorated && `decorates: ${decorated.id}`,
    (making === 'make' || making === 'open') && `factory: './n${index}.mjs#${making}${index}'`,
    making === 'init' && 'init: start',
    ...['public', 'lazy', 'ambient'].map((flag) => service[flag] && `${flag}: true`),
    tag && `tags: [{ name: t, priority: ${tag.priority} }]`,
    `arguments: [${id}, [${deps.map(valueOf).join(', ')}], ${consumer ? '!consumer name' : 'null'}]`,
    late.length > 0 && `calls: [${late.map((dep) => `[set, [${valueOf(dep)}]]`).join(', ')}]`,
  ];
  return `${id}: { ${settings.filter(Boolean).join(', ')} }`;
}

export function yamlOf({ services, seed }) {
  const aliased = new Set(
    services.flatMap(({ deps }) => deps.filter(({ kind }) => kind === 'alias').map(({ to }) => to)),
  );
  const lines = [
    ...(seed % 6 === 0 ? PADDING : []),
    ...services.flatMap((each) => [
      definitionOf(each),
      ...(each.decorator ? [definitionOf(each.decorator, each)] : []),
    ]),
    ...[...aliased].map((index) => `a${index}: '@s${index}'`),
  ];
  return `${['services:', ...lines].join('\n  ')}\n`;
}
