import { loadRouteTable } from '../src/routing/load-route-table.js';

const environment = process.env.NODE_ENV ?? 'development';

const routes = await loadRouteTable(`var/routes.${environment}.gen.json`, async () => {
  console.error('Building the route table.');
  const { default: configure } = await import('../kiln.config.js');
  return configure({ environment, debug: true });
});
console.table(routes, ['method', 'path', 'controller']);
