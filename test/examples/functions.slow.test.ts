import { packedProject, succeeded } from '../support/packed.js';
import { copyExample } from './support.js';

const OUTPUT = `[makeOrders] Read 2 orders.
[makeShipOrder] Shipping A1.
[makeJob] weighed 900 g, packed the teapot in a box, labelled it A1
[makeShipOrder] Shipping B2.
[makeJob] weighed 4200 g, packed the planter in a crate, labelled it B2
Shipped 2 orders.
`;

test('dumped and type-checked, it runs with its config deleted', () => {
  const example = copyExample('functions', packedProject().dir);
  succeeded(example.script('build'));
  example.remove('config', 'src');

  expect(succeeded(example.script('start'))).toBe(OUTPUT);
}, 600_000);

test('"kiln lint --strict" finds nothing', () => {
  const project = packedProject();
  copyExample('functions', project.dir);

  expect(succeeded(project.kiln('lint', '--strict', 'config/services.yaml'))).toBe('No faults in 11 services.\n');
}, 600_000);
