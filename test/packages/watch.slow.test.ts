import { liveProject } from '../cli/live.js';
import { installRuntime } from '../support/runtime-package.js';

test('a watcher follows which runtime the project has', async () => {
  const { live, dir, write, dumped, waitFor } = liveProject({ 'services.yaml': 'services: {}' }, 'services.yaml');
  try {
    await dumped(/from 'kiln-di\/runtime'/);
    write({ 'package.json': '{ "type": "module", "dependencies": { "kiln-di-runtime": "*" } }' });
    await waitFor(({ dump }) => dump?.warnings === 1);
    installRuntime(dir);
    await dumped(/from 'kiln-di-runtime'/);
    write({ 'package.json': '{ "type": "module" }' });
    await dumped(/from 'kiln-di\/runtime'/);
    expect((await live.current()).faults).toEqual([]);
  } finally {
    live.close();
  }
});
