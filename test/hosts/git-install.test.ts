import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { CHECKOUT, npmInstall, run, succeeded } from '../support/packed.js';

const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'kiln-git-')));
afterAll(() => fs.rmSync(root, { recursive: true, force: true }));

/** A repository of the sources as they are now, committed or not. It has no dist, which installing has to build. */
function repository(): string {
  const dir = path.join(root, 'repository');
  const entries = ['src', 'schema', 'package.json', 'package-lock.json', 'tsconfig.json', '.gitignore', '.npmrc'];
  for (const entry of entries) fs.cpSync(path.join(CHECKOUT, entry), path.join(dir, entry), { recursive: true });
  const git = (...args: string[]) => succeeded(run('git', args, dir));
  git('init');
  git('add', '.');
  git(
    '-c',
    'user.name=test',
    '-c',
    'user.email=test@example.org',
    '-c',
    'commit.gpgsign=false',
    'commit',
    '-m',
    'Sources',
  );
  return dir;
}

test('the package installs from a git URL, dumps a container and runs it', () => {
  const app = path.join(root, 'app');
  const files = {
    'greeter.ts': `export class Greeter { constructor(private name: string) {} greet() { return 'Hello, ' + this.name; } }`,
    'services.yaml': `services:\n  greeter: { class: ./greeter.ts#Greeter, arguments: ['%env(NAME)%'], public: true }\n`,
    'main.ts': `import { createContainer } from './container.gen.js';
      console.log(createContainer({ env: { NAME: 'git' } }).get('greeter').greet());`,
  };
  fs.mkdirSync(app);
  for (const [file, text] of Object.entries(files)) fs.writeFileSync(path.join(app, file), text);
  npmInstall(app, `git+${pathToFileURL(repository()).href}`);

  succeeded(run('npm', ['exec', '--no', '--', 'kiln', 'dump', 'services.yaml', '--out', 'container.gen.ts'], app));
  const tsx = path.join(CHECKOUT, 'node_modules/tsx/dist/cli.mjs');
  expect(succeeded(run(process.execPath, [tsx, 'main.ts'], app))).toBe('Hello, git\n');
}, 600_000);
