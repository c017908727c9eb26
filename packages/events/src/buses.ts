import type { Command } from './messages.js';
import type { Dispatcher, Routes } from './routes.js';

/** Tells each listener of an event. */
export class EventBus {
  constructor(
    private readonly routes: Routes,
    private readonly listeners: Dispatcher,
  ) {}

  /** Awaits the listeners one by one. If one throws, so does this, and the rest are not told. */
  async emit(event: object): Promise<void> {
    for (const key of this.routes.all(event)) if (this.listeners.has(key)) await this.listeners.dispatch(key, event);
  }
}

/** Gives a command to its handler. */
export class CommandBus {
  constructor(
    private readonly routes: Routes,
    private readonly handlers: Dispatcher,
  ) {}

  async send<Result>(command: Command<Result>): Promise<Result> {
    const key = this.routes.exact(command);
    if (key !== undefined && this.handlers.has(key)) return (await this.handlers.dispatch(key, command)) as Result;
    const reason =
      key === undefined ? 'It has none. Scan its folder, and the build will check that.' : `"${key}" is off.`;
    throw Object.assign(new Error(`No handler takes the command ${command.constructor.name}. ${reason}`), {
      code: 'NO_HANDLER',
    });
  }
}
