import fs from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import path from 'node:path';
import { CHECKOUT, run, succeeded } from '../support/packed.js';

test('the .vsix holds all that it needs, and asks for trust', async () => {
  succeeded(run('npm', ['run', 'pack:vscode'], CHECKOUT));
  const fromExtension = createRequire(path.join(CHECKOUT, 'editors/vscode/package.json'));
  const { name, version } = fromExtension('./package.json');
  const { readZip } = fromExtension('@vscode/vsce/out/zip.js');
  const files: Map<string, Buffer> = await readZip(path.join(CHECKOUT, `packed/${name}-${version}.vsix`), () => true);
  const read = (file: string) => files.get(path.posix.join('extension', file))!.toString();

  const { main, capabilities, contributes } = JSON.parse(read('package.json'));
  expect(capabilities.untrustedWorkspaces.supported).toBe(false);
  const required = Array.from(read(main).matchAll(/\brequire\("([^"]+)"\)/g), (match) => match[1]!);
  expect([...new Set(required)].filter((each) => !isBuiltin(each))).toEqual(['vscode']);
  expect(read('dist/license.txt')).toContain('vscode-languageclient');

  const page = fs.readFileSync(path.join(CHECKOUT, 'docs/editors.md'), 'utf8');
  const documented = Array.from(page.matchAll(/^\| `(kiln\.\w+)` /gm), (match) => match[1]);
  expect(documented.sort()).toEqual(Object.keys(contributes.configuration.properties).sort());
  expect(page).toContain(`packed/${name}-${version}.vsix`);
});
