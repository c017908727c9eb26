import { builderFor, factoryOf, importFrom, type Mode } from './project.js';

/** Classes and factories that write what happens to them in `log`. */
export const PARTS = `
export const log = [];
export const control = { failures: 0, gates: {} };
const pause = (name) => control.gates[name] ?? new Promise((resolve) => setImmediate(resolve));

export class Part {
  constructor(name, ...needs) {
    log.push('new ' + name);
    Object.assign(this, { name, needs });
  }
  setPeer(peer) { this.peer = peer; }
  adopt(parts) { this.adopted = [...parts]; }
  failOnce() { if (control.failures-- > 0) throw new Error('not yet'); }
  async start() {
    log.push('starting ' + this.name);
    await pause(this.name);
    this.failOnce();
    this.started = true;
  }
  close() { log.push('close ' + this.name); }
}
export class Runner extends Part {
  async #step(what) {
    log.push(what + ' ' + this.name);
    await pause(what + ' ' + this.name);
    if (control.failing === what + ' ' + this.name) throw new Error(this.name + ' cannot ' + what);
  }
  run() { return this.#step('run'); }
  halt() { return this.#step('halt'); }
  commit() { return this.#step('commit'); }
  rollback() { return this.#step('rollback'); }
  [Symbol.asyncDispose]() { return this.#step('dispose'); }
}
export class Watcher extends Part {
  seen = new Promise((resolve) => setTimeout(() => {
    resolve(this.needs.map((closure) => { try { return closure(); } catch (error) { return error.code; } }).join(' '));
  }));
}
export class Doubler {
  intercept(call) { return call.proceed() * 2; }
  one() { return 1; }
}
export class Resource extends Part {
  async [Symbol.asyncDispose]() {
    await pause();
    log.push('dispose ' + this.name);
  }
}
export class SyncResource extends Part {
  [Symbol.dispose] = () => log.push('dispose ' + this.name);
}
export class Stuck extends Part {
  [Symbol.dispose]() { throw new Error(this.name + ' is stuck'); }
}
export class Flaky extends Part {
  constructor(...args) { super(...args); this.failOnce(); }
}
export class Eager extends Part {
  constructor(name, supply) { super(name, supply()); }
}
export class Fetching extends Resource {
  constructor(name, container, id) { super(name, container.get(id)); }
}
const equip = (name, target) => Object.assign(target, { [Symbol.dispose]: () => log.push('dispose ' + name) });
export class Equipped {
  constructor(name) { equip(name, this); }
}
export class Strict {
  constructor(name) {
    return new Proxy(equip(name, this), { get(target, key) { if (key in target) return target[key]; throw new Error('unknown'); } });
  }
}
export class Thenable extends Part {
  then(resolve) { log.push('then'); resolve('unwrapped'); }
}
export class Counter {
  #count = 0;
  label = 'clicks';
  constructor(peer) { log.push('new counter'); this.peer = peer; }
  add() { this.#count++; return this; }
  get count() { return this.#count; }
  set count(count) { this.#count = count; }
  [Symbol.dispose]() { log.push('dispose counter at ' + this.#count); }
}
export async function connect(name, ...needs) {
  log.push('connecting ' + name);
  await pause(name);
  if (control.failures-- > 0) throw new Error('refused');
  return new Resource(name, ...needs);
}
export const shutDown = async (part) => void log.push('close ' + part.name + ' by function');
export const promised = (name) => Promise.resolve(new Part(name));
export const nothing = () => void log.push('nothing');
export const fail = (message) => { throw new Error(message); };
export const same = (value) => value;
export const settings = { [Symbol.dispose]: () => log.push('dispose settings') };
`;

/** A container from the `services` section of a YAML file, in which `#Name` is one of the parts and all is public. */
export async function partsContainer(mode: Mode, services: string, options = {}) {
  const yaml = `services:\n      _defaults: {public: true}\n${services.replace(/#(\w+)/g, "'./parts.mjs#$1'")}`;
  const builder = await builderFor({ 'services.yaml': yaml, 'parts.mjs': PARTS });
  const create = await factoryOf(builder, mode);
  const container = await create(options);
  const parts = await importFrom(builder.projectDir, 'parts.mjs');
  return { container, create, builder, parts, log: parts.log, control: parts.control };
}

/** A promise that the test settles. */
export function gate() {
  let open!: () => void;
  const promise = new Promise<void>((resolve) => (open = resolve));
  return Object.assign(promise, { open });
}

export const nextTurn = () => new Promise((resolve) => setImmediate(resolve));
