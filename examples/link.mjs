// Makes this checkout the Kiln of the examples. Their other packages come from the root's node_modules.
// What is already right is left alone, since another example may be running.
import fs from 'node:fs';
import path from 'node:path';

const checkout = path.dirname(import.meta.dirname);
const modules = path.join(import.meta.dirname, 'node_modules');

function write(file, content, mode) {
  if (fs.existsSync(file) && fs.readFileSync(file).equals(Buffer.from(content))) return;
  const draft = `${file}.${process.pid}`;
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(draft, content, { mode });
  fs.renameSync(draft, file);
}

function copy(from, to) {
  if (!fs.statSync(from).isDirectory()) return write(to, fs.readFileSync(from));
  for (const name of fs.readdirSync(from)) copy(path.join(from, name), path.join(to, name));
}

function link(from, to) {
  if (fs.existsSync(to) && fs.realpathSync(to) === fs.realpathSync(from)) return;
  fs.rmSync(to, { recursive: true, force: true });
  fs.symlinkSync(from, to, 'junction');
}

/** Takes only the published folders: a link to the whole checkout would contain itself. */
function install(source, place) {
  const manifest = JSON.parse(fs.readFileSync(path.join(source, 'package.json'), 'utf8'));
  const installed = path.join(modules, manifest.name);
  write(path.join(installed, 'package.json'), JSON.stringify(manifest));
  for (const folder of manifest.files) place(path.join(source, folder), path.join(installed, folder));
  return manifest;
}

const { bin } = install(checkout, link);
// The other packages are copied, since a bundle looks for `kiln-di` from where its files really are.
for (const entry of fs.readdirSync(path.join(checkout, 'packages'), { withFileTypes: true })) {
  if (entry.isDirectory()) install(path.join(checkout, 'packages', entry.name), copy);
}

const command = path.join(modules, '.bin/kiln');
const script = `../kiln-di/${bin.kiln}`;
write(command, `#!/bin/sh\nexec node "$(dirname "$0")/${script}" "$@"\n`, 0o755);
write(`${command}.cmd`, `@node "%~dp0${script}" %*\r\n`);
