import { createContainer } from './container.gen.js';

async function main(): Promise<void> {
  const stopped = new Promise<NodeJS.Signals>((resolve) => process.once('SIGTERM', resolve).once('SIGINT', resolve));

  await using container = createContainer();
  container.checkEnv();
  await container.warmUp();

  const server = container.get('server');
  await server.listen();
  container.get('logger').info({ signal: await stopped }, 'stopping');
  // Requests under way need the container, so they finish first. Leaving this function then disposes of it.
  await server.close();
}

main().catch((error: unknown) => {
  console.error(error);
  process.exitCode = 1;
});
