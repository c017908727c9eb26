import { createContainer } from './container.gen.js';

await using container = createContainer();
// The use case needs the orders, whose factory is async.
const shipAll = await container.getAsync('ship_all');
console.log(`Shipped ${shipAll()} orders.`);
