import fs from 'node:fs';
import path from 'node:path';
import { cachedFolder, CHECKOUT, npmInstall, packed, run } from './support/packed.js';

const FAULTS = path.join(CHECKOUT, 'fixtures/faults');
const TOOLS = ['typescript@6.0', '@types/node@20', 'tsx@4', 'esbuild'];

const names = (fs.readdirSync(FAULTS, { recursive: true }) as string[])
  .filter((file) => path.basename(file) === 'check.sh')
  .map((file) => path.dirname(file))
  .sort();

test.each(names)('%s', (name) => {
  const { dir, tarball } = packed();
  const home = cachedFolder(`faults-${path.basename(dir)}`, (folder) => npmInstall(folder, tarball, ...TOOLS));
  const cwd = fs.mkdtempSync(path.join(home, `${path.basename(name)}-`));
  try {
    fs.cpSync(path.join(FAULTS, name), cwd, { recursive: true });
    const PATH = path.join(home, 'node_modules/.bin') + path.delimiter + process.env.PATH;
    const { status, stdout, stderr } = run('bash', ['check.sh'], cwd, { PATH });
    expect(status === 0 ? 'passed' : `exit ${status}\n${stdout}${stderr}`).toBe('passed');
  } finally {
    fs.rmSync(cwd, { recursive: true, force: true });
  }
});
