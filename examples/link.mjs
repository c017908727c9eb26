// Makes this checkout the `kiln-di` of the examples. Their other packages come from the root's node_modules.
import fs from 'node:fs';
import path from 'node:path';

const checkout = path.dirname(import.meta.dirname);
const modules = path.join(import.meta.dirname, 'node_modules');
const installed = path.join(modules, 'kiln-di');
const manifest = JSON.parse(fs.readFileSync(path.join(checkout, 'package.json'), 'utf8'));

fs.rmSync(installed, { recursive: true, force: true });
fs.mkdirSync(installed, { recursive: true });
fs.writeFileSync(path.join(installed, 'package.json'), JSON.stringify(manifest));
// Only the published folders are linked: a link to the whole checkout would contain itself.
for (const folder of manifest.files) {
  fs.symlinkSync(path.join(checkout, folder), path.join(installed, folder), 'junction');
}

const command = path.join(modules, '.bin/kiln');
const script = `../kiln-di/${manifest.bin.kiln}`;
fs.mkdirSync(path.dirname(command), { recursive: true });
fs.writeFileSync(command, `#!/bin/sh\nexec node "$(dirname "$0")/${script}" "$@"\n`, { mode: 0o755 });
fs.writeFileSync(`${command}.cmd`, `@node "%~dp0${script}" %*\r\n`);
