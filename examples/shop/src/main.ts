import { createContainer } from './container.gen.js';

const signalled = new Promise((resolve) => process.on('SIGTERM', resolve).on('SIGINT', resolve));

const container = createContainer();
await container.start();
await signalled;
// Stops taking work, lets what is under way commit, and only then closes the pool.
await container.dispose({ drain: 10_000 });
