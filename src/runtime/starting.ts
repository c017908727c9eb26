import { callMethod, namedMethod } from './call-method.js';
import type { Service } from './catalog.js';
import type { Container } from './container-types.js';
import { waitFor } from './deadline.js';
import { ServiceError } from './errors.js';
import { supplyAsync } from './lookup.js';
import { warn } from './platform.js';
import { quote } from './service-id.js';
import type { ContainerState, OwnedInstance } from './state.js';
import { servicesInUse } from './usage.js';

const starters = /* @__PURE__ */ new WeakMap<ContainerState, Starter>();

export function starterOf(container: ContainerState): Starter {
  let starter = starters.get(container);
  if (!starter) starters.set(container, (starter = new Starter(container)));
  return starter;
}

/** Starts services one by one in the order of their numbers, which puts dependencies first, and stops them in reverse. */
class Starter {
  readonly #container: ContainerState;
  readonly #started = new Set<Service>();
  readonly #stopped = new Set<Service>();
  #result: Promise<void> | undefined;
  /** The service that is starting, and the whole run. */
  #current: Service | undefined;
  #run: Promise<void> | undefined;
  #phase: 'running' | 'stopping' | 'stopped' = 'running';

  constructor(container: ContainerState) {
    this.#container = container;
  }

  start(): Promise<void> {
    if (this.#phase !== 'running') return Promise.reject(disposedWhileStarting());
    return (this.#result ??= (this.#run = this.#startAll()).catch(async (error) => {
      // The caller has to know why starting failed, so a disposal that fails too is a warning of the process.
      await (this.#container.root.publicObject as Container).dispose().catch(warn);
      throw error;
    }));
  }

  async #startAll(): Promise<void> {
    try {
      for (const service of servicesInUse(this.#container)) {
        if (service.entry.start === undefined) continue;
        this.#current = service;
        await this.#startOne(service);
        this.#assertRunning();
      }
    } finally {
      this.#current = undefined;
    }
  }

  async #startOne(service: Service): Promise<void> {
    const { root } = this.#container;
    const { start, stop, lazy } = service.entry;
    const [instance] = await new Promise<[unknown]>((resolve, reject) =>
      supplyAsync(root, service, reject, (built) => resolve([built])),
    );
    this.#assertRunning();
    // Any use of a proxy builds what it stands for.
    if (lazy) Reflect.ownKeys(instance as object);
    if (stop !== undefined) namedMethod(service, instance, stop, 'stop');
    try {
      if (typeof start === 'string') await callMethod(root, service, instance, start, 'start');
    } catch (cause) {
      const problem = `Service ${quote(service.name)} could not be started: ${this.#container.describe(cause)}`;
      throw new ServiceError('START_FAILED', problem, [], { cause });
    }
    // A deadline may have given up on it, and the others have been stopped without it.
    if (this.#phase === 'stopped') await this.#stopOne({ service, instance });
    else this.#started.add(service);
  }

  #assertRunning(): void {
    if (this.#phase !== 'running') throw disposedWhileStarting();
  }

  /** Called again just before disposal, for what has been built meanwhile. */
  stop(): Promise<void> | undefined {
    const starting = this.#phase === 'running' ? this.#current : undefined;
    this.#phase = starting ? 'stopping' : 'stopped';
    return starting || this.#due().length > 0 ? this.#stopAll(starting) : undefined;
  }

  async #stopAll(starting: Service | undefined): Promise<void> {
    const { root } = this.#container;
    // Not at once, so that a method which calls dispose() finds this under way.
    await Promise.resolve();
    const ended = this.#run?.catch(() => undefined);
    if (starting) await waitFor(root, ended, starting, '"start"');
    this.#phase = 'stopped';
    for (const owned of this.#due()) await this.#stopOne(owned);
  }

  /** A service that has no `start` is running as soon as it is built. */
  #due(): OwnedInstance[] {
    return this.#container.root.records.owned
      .filter(({ service }) => service.entry.stop && (!service.entry.start || this.#started.has(service)))
      .filter(({ service }) => !this.#stopped.has(service))
      .sort((a, b) => b.service.index - a.service.index);
  }

  async #stopOne({ service, instance }: OwnedInstance): Promise<void> {
    const { root, graceEnd } = this.#container;
    const { stop } = service.entry;
    if (stop === undefined) return;
    this.#stopped.add(service);
    try {
      const stopping = callMethod(root, service, instance, stop, 'stop');
      await waitFor(root, stopping, service, '"stop"', graceEnd !== undefined);
    } catch (error) {
      root.records.failures.push({ service, error });
    }
  }
}

function disposedWhileStarting(): ServiceError {
  return new ServiceError('DISPOSED', 'The container was disposed of before it had started.');
}
