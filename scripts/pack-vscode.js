// Bundles the VS Code extension, and writes its .vsix to packed/.
const fs = require('node:fs');
const path = require('node:path');
const esbuild = require('esbuild');
const { root, runIn } = require('./packages.js');

const folder = path.join(root, 'editors/vscode');

const { metafile } = esbuild.buildSync({
  absWorkingDir: folder,
  entryPoints: ['src/extension.ts'],
  outdir: 'dist',
  bundle: true,
  platform: 'node',
  target: 'node20',
  external: ['vscode'],
  metafile: true,
});

// The licences of the bundled packages ask for their text to go with them.
const bundled = new Set(
  Object.keys(metafile.inputs).flatMap((file) => /.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []),
);
const licences = [...bundled].map((dir) => {
  const file = fs.readdirSync(path.join(folder, dir)).find((name) => /^licen[cs]e/i.test(name));
  return `${dir.split('node_modules/').at(-1)}\n\n${fs.readFileSync(path.join(folder, dir, file), 'utf8')}`;
});
const ownLicence = fs.readFileSync(path.join(root, 'LICENSE'), 'utf8');
fs.writeFileSync(path.join(folder, 'dist/LICENSE.txt'), [ownLicence, ...licences].join('\n---\n\n'));

fs.mkdirSync(path.join(root, 'packed'), { recursive: true });
const flags = '--no-dependencies --allow-missing-repository --out ../../packed';
runIn(folder, `node node_modules/@vscode/vsce/vsce package ${flags}`);
