/** A request to do something, which exactly one handler serves. `Result` is what that gives. */
export abstract class Command<Result = void> {
  /** Only carries the type. */
  declare protected readonly result: Result;
}

export type ResultOf<C> = C extends Command<infer Result> ? Result : never;

/** Serves the commands of the class that its parameter names. */
export interface CommandHandler<C extends Command<unknown>> {
  handle(command: C): ResultOf<C> | Promise<ResultOf<C>>;
}

/** Hears the events of the class that its parameter names, or of each class in a union, and of their subclasses. */
export interface Listener<Event extends object> {
  handle(event: Event): unknown;
}

/** A listener or a handler that implements this too gets a new scope for each message, with an outcome of its own. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- Kiln goes by what a class declares.
export interface InOwnScope {}
