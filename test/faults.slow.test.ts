import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { cachedFolder, CHECKOUT, npmInstall, packed, run } from './support/packed.js';

const FAULTS = path.join(CHECKOUT, 'fixtures/faults');
const TOOLS = ['typescript@6.0', '@types/node@20', 'tsx@4', 'esbuild'];

const names = (fs.readdirSync(FAULTS, { recursive: true }) as string[])
  .filter((file) => path.basename(file) === 'check.sh')
  .map((file) => path.dirname(file))
  .sort();

/**
 * The folder to run a fault in. The packages that its `needs` file lists go one level below `home`, and without their
 * commands, which could hide `tsc`.
 */
function parentFor(name: string, home: string): string {
  const list = path.join(FAULTS, name, 'needs');
  if (!fs.existsSync(list)) return home;
  const needs = fs.readFileSync(list, 'utf8').split(/\s+/).filter(Boolean);
  const digest = createHash('sha1').update(needs.join()).digest('hex').slice(0, 16);
  return cachedFolder(path.join(path.basename(home), `needs-${digest}`), (folder) =>
    npmInstall(folder, '--ignore-scripts', '--no-bin-links', '--legacy-peer-deps', ...needs),
  );
}

test.each(names)('%s', (name) => {
  const { dir, tarball } = packed();
  const home = cachedFolder(`faults-${path.basename(dir)}`, (folder) => npmInstall(folder, tarball, ...TOOLS));
  const cwd = fs.mkdtempSync(path.join(parentFor(name, home), `${path.basename(name)}-`));
  try {
    fs.cpSync(path.join(FAULTS, name), cwd, { recursive: true });
    const PATH = path.join(home, 'node_modules/.bin') + path.delimiter + process.env.PATH;
    const { status, stdout, stderr } = run('bash', ['check.sh'], cwd, { PATH });
    expect(status === 0 ? 'passed' : `exit ${status}\n${stdout}${stderr}`).toBe('passed');
  } finally {
    fs.rmSync(cwd, { recursive: true, force: true });
  }
});
