import { createContainer } from './container.gen.js';

await using container = createContainer();
const count = await container.get('newsletter').send();
console.log(`Sent ${container.getParameter('title')} to ${count} subscribers.`);
