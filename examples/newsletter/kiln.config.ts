import { ContainerBuilder } from 'kiln-di';
import { MailerExtension } from './src/mailer/mailer-extension.js';

export default async function configure(options: { environment: string; debug: boolean }): Promise<ContainerBuilder> {
  const builder = new ContainerBuilder({ ...options, projectDir: import.meta.dirname });
  builder.registerExtension(new MailerExtension());
  await builder.load('config/services.yaml');
  return builder;
}
