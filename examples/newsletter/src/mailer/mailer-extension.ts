import { Extension, option, type ContainerBuilder } from 'kiln-di';
import { Mailer } from './mailer.js';

/** Turns a `mailer` block into a Mailer. It runs only while the container is built. */
export class MailerExtension extends Extension {
  readonly alias = 'mailer';
  readonly namespace = 'https://example.org/schema/mailer';
  readonly configuration = option.object({
    sender: option.string().required().notEmpty().info('The From address'),
    headers: option.map(option.string()).singular('header').normalizeKeys(false).info('Added to every message'),
  });

  load(configs: unknown[], builder: ContainerBuilder): void {
    const { sender, headers } = this.processConfiguration(configs);
    builder.register(Mailer).autowire().args(sender, headers).private();
  }
}
