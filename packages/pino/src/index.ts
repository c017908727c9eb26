import { destination, pino, type Logger, type LoggerOptions } from 'pino';

export type { Logger } from 'pino';

export interface LogSettings {
  readonly level: string;
  /** A level for each channel that has one of its own. */
  readonly channels: Readonly<Record<string, string>>;
  /** By default, standard output. */
  readonly file?: string;
  /** The bytes to gather before writing. */
  readonly buffer: number;
  readonly options?: LoggerOptions;
}

const OWN_KEYS = new Set(['level', 'time', 'name', 'msg']);

/** A reader of JSON keeps the last of two keys, so a user's `name` would take the place of the line's. */
function withoutOwnKeys(bindings: object | null | undefined): object {
  return Object.fromEntries(Object.entries(bindings ?? {}).filter(([key]) => !OWN_KEYS.has(key)));
}

/** The one stream of the application's log, and the logger of each channel. */
export class Log {
  readonly #stream: ReturnType<typeof destination>;
  readonly #root: Logger;
  readonly #channels = new Map<string, Logger>();

  /** `bindings` gives what the current scope adds to each line, or null outside any scope. */
  constructor(
    private readonly settings: LogSettings,
    bindings?: () => object | null,
  ) {
    const { level, file, buffer, options } = settings;
    // Writes are synchronous, so that a flush leaves nothing under way.
    this.#stream = destination({ dest: file ?? 1, mkdir: true, sync: true, minLength: buffer });
    const mixin: LoggerOptions['mixin'] = (...args) => ({
      ...options?.mixin?.(...args),
      ...withoutOwnKeys(bindings?.()),
    });
    this.#root = pino({ ...options, level, ...(bindings && { mixin }) }, this.#stream);
  }

  /** A scoped service asks for its logger on every request, so each channel has only one. */
  channel(name: string): Logger {
    let logger = this.#channels.get(name);
    if (!logger) {
      const { channels, level } = this.settings;
      logger = this.#root.child({ name }, { level: Object.hasOwn(channels, name) ? channels[name] : level });
      this.#channels.set(name, logger);
    }
    return logger;
  }

  flush(): void {
    this.#stream.flushSync();
  }
}
