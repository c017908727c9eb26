import { consumer, Extension, option, ref, serviceClosure, type ContainerBuilder } from 'kiln-di';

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

    // The log is a singleton, which may only reach a scoped service that is ambient.
    if (bindings)
      builder.addCompilerPass({
        process: (whole) => void (whole.has(bindings) && whole.getDefinition(bindings).ambient()),
      });
  }
}

export default PinoExtension;
