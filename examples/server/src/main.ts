import { createContainer } from './container.gen.js';

async function main(): Promise<void> {
  const stopped = new Promise<NodeJS.Signals>((resolve) => process.once('SIGTERM', resolve).once('SIGINT', resolve));

  await using container = createContainer();
  container.checkEnv();
  await container.warmUp();

  const server = container.get('server');
  await server.listen();
  container.get('logger').info({ signal: await stopped }, 'stopping');
  // Requests under way need the container, so they finish first.
  await server.close();
  // A handler whose client has left has no connection for the server to wait for, but it still has its scope.
  await container.dispose({ drain: 10_000 });
}

main().catch((error: unknown) => {
  console.error(error);
  process.exitCode = 1;
});
