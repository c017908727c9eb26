import { ContainerBuilder } from 'kiln-di';
import { RoutingExtension } from './src/routing/routing-extension.js';

export default async function configure(options: { environment: string; debug: boolean }): Promise<ContainerBuilder> {
  const builder = new ContainerBuilder({ ...options, projectDir: import.meta.dirname });
  builder.registerExtension(new RoutingExtension());
  await builder.load('config/services.yaml');
  return builder;
}
