import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { CHECKOUT, npmInstall, packedProject, run, succeeded } from '../support/packed.js';
import { gitRepository } from './git-repository.js';
import { copyExample, type Example } from './support.js';

const OUTPUT = `From: editor@example.org
To: ada@example.org
Subject: The Kiln Gazette
List-Id: The Kiln Gazette <gazette.example.org>

Dear Ada,
Celadon turns green only when the kiln is short of air.
We fire on Tuesday at 1000 °C and Friday at 1280 °C.
---
From: editor@example.org
To: grace@example.org
Subject: The Kiln Gazette
List-Id: The Kiln Gazette <gazette.example.org>

Dear Grace,
We fire on Tuesday at 1000 °C and Friday at 1280 °C.
---
Sent The Kiln Gazette to 2 subscribers.
`;

const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'kiln-newsletter-')));
afterAll(() => fs.rmSync(scratch, { recursive: true, force: true }));

function projectWithGitInstall(): string {
  npmInstall(scratch, gitRepository(path.join(scratch, 'repository')));
  return path.join(scratch, 'app');
}

test('"npm run example" builds and runs it in the checkout', () => {
  expect(succeeded(run('npm', ['run', '--silent', 'example'], CHECKOUT))).toContain(OUTPUT);
});

describe.each([
  ['the packed tarball', () => packedProject().dir],
  ['a git URL', projectWithGitInstall],
])('installed from %s, dumped, type-checked, and with its config deleted', (_, newProject) => {
  let example: Example;

  beforeAll(() => {
    example = copyExample('newsletter', newProject());
    succeeded(example.script('build'));
    example.remove('config', 'src', 'kiln.config.ts');
    example.remove('dist/config', 'dist/kiln.config.js', 'dist/src/mailer/mailer-extension.js');
  }, 600_000);

  test('it runs', () => {
    expect(succeeded(example.script('start'))).toBe(OUTPUT);
  });

  test('it reads the variable when it runs', () => {
    const env = { NEWSLETTER_SENDER: 'potter@example.org' };
    const output = succeeded(run(process.execPath, ['dist/src/main.js'], example.dir, env));
    expect(output).toBe(OUTPUT.replaceAll('editor@', 'potter@'));
  });

  test('it loads no package but kiln-di/runtime', () => {
    // Coverage names every script that V8 has run, whichever kind of module it is.
    const coverage = example.at('coverage');
    succeeded(run(process.execPath, ['dist/src/main.js'], example.dir, { NODE_V8_COVERAGE: coverage }));
    const { result } = JSON.parse(fs.readFileSync(path.join(coverage, fs.readdirSync(coverage)[0]!), 'utf8'));
    const folders = result
      .filter(({ url }) => url.startsWith('file:'))
      .map(({ url }) => path.posix.dirname(url).replace(/^.*\/(node_modules\/|(?=dist\/src))/, ''));

    expect(new Set(folders)).toEqual(new Set(['dist/src', 'dist/src/mailer', 'kiln-di/dist/runtime']));
  });
});
