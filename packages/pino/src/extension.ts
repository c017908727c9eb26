import { BuildError, consumer, Extension, option, ref, serviceClosure, type ContainerBuilder } from 'kiln-di';

const level = option.enum(['trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent']);

/** Gives each parameter of pino's type `Logger` a logger that is named after its service. */
export class PinoExtension extends Extension {
  readonly alias = 'pino';
  override readonly namespace = 'urn:kiln:pino';
  override readonly kilnVersions = '^0.1.0';
  override readonly configuration = option.object({
    level: level.default('info').info('The lowest level that is logged.'),
    channels: option
      .map(level)
      .singular('channel')
      .normalizeKeys(false)
      .info("A level for a service's logger, by its name."),
    bindings: option.service().info('A scoped service, whose properties go on each line that is logged in its scope.'),
    file: option.path().info('The file to append to. By default, standard output.'),
    buffer: option.integer().min(0).max(16_000).default(0).info('The bytes to gather before writing.'),
    options: option.map(option.variable()).singular('option').normalizeKeys(false).info("Other options of pino's own."),
  });

  load(configs: unknown[], builder: ContainerBuilder): void {
    const { bindings, ...settings } = this.processConfiguration(configs);
    for (const key of ['level', 'name'].filter((each) => each in settings.options)) {
      const [message, hint] = [
        `The bundle sets pino's "${key}" itself.`,
        'Use "level" and "channels". A logger is named after its service.',
      ];
      throw new BuildError([{ code: 'INVALID_OPTION', message, location: this.locationOf('options', key), hint }]);
    }
    builder
      .register('pino.log', './index.js#Log')
      .private()
      .args(settings, bindings && serviceClosure(bindings.orNull()))
      // Once as the shutdown begins, in case it never ends, and once after every other service has had its say.
      .stop('flush')
      .dispose('flush');
    builder
      .register('pino.logger')
      .private()
      .fallback()
      .lifetime('transient')
      .dispose(false)
      .factory([ref('pino.log'), 'channel'])
      .args(consumer('name'));

    builder.addCompilerPass({
      process: (whole) => {
        for (const name of Object.keys(settings.channels).filter((each) => !whole.has(ref(each)))) {
          const [message, hint] = [
            `No service is named "${name}".`,
            'A channel is the id of a service, or the name of a class that is its own id.',
          ];
          whole.warn({ code: 'UNKNOWN_CHANNEL', message, location: this.locationOf('channels', name), hint });
        }
        if (!bindings || !whole.has(bindings)) return;
        // The log is a singleton, which may only reach a scoped service that is ambient.
        const definition = whole.getDefinition(bindings);
        if (definition.getLifetimeSetting() !== 'singleton') definition.ambient();
      },
    });
  }
}
