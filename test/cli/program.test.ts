import fs from 'node:fs';
import path from 'node:path';
import { BIN, cliProject, startNode, until } from '../support/cli.js';
import { ROOT } from '../support/project.js';

const COMMANDS = ['dump', 'lint', 'debug', 'graph', 'env', 'config', 'schema', 'convert', 'init'];

test.concurrent('every command has help, and the manual names each of its options', async () => {
  const { kiln } = cliProject();
  const manual = fs.readFileSync(path.join(ROOT, 'docs/command-line.md'), 'utf8');
  const general = await kiln('--help');
  for (const command of COMMANDS) {
    expect(general.stdout).toContain(`\n  ${command} `);
    const { status, stdout } = await kiln(command, '--help');
    expect(status).toBe(0);
    expect(stdout).toContain(`Usage: kiln ${command}`);
    expect(manual).toContain(`## kiln ${command}`);
    for (const option of stdout.match(/--[a-z-]+/g)!) expect(manual).toContain(option);
  }
});

test.concurrent.each([
  ['', 'Usage: kiln'],
  ['dmup', 'Did you mean dump?'],
  ['dump', '--out'],
  ['dump --out a.txt', 'ends in .ts'],
  ['dump --out a.ts --watch --check', 'cannot be used with'],
  ['lint a b', 'too many arguments'],
  ['debug a.yaml b --tag c', 'not both'],
  ['graph --out a.png', 'ends in .svg'],
  ['schema --out a.ts', 'ends in .json'],
  ['convert a.yaml --out a.toml', 'ends in .yaml'],
])('"kiln %s" is a wrong call', async (line, message) => {
  const result = await cliProject().kiln(...line.split(' ').filter(Boolean));
  expect(result).toEqual({ status: 2, stdout: '', stderr: expect.stringContaining(message) });
});

test.concurrent('long output is written whole, and a closed pipe is no fault', async () => {
  const parameters = Object.fromEntries(Array.from({ length: 3000 }, (_, index) => [`p${index}`, 'x'.repeat(100)]));
  const { kiln, start } = cliProject({ 'services.json': JSON.stringify({ parameters }) });
  const args = ['debug', 'services.json', '--parameters', '--json'];
  expect(JSON.parse((await kiln(...args)).stdout).parameters).toHaveLength(3002);
  const { child, ended } = start(...args);
  child.stdout.destroy();
  expect(await ended).toMatchObject({ status: 0, stderr: '' });
});

describe('on a terminal', () => {
  const FILES = {
    'terminal.cjs': 'process.stdout.isTTY = process.stderr.isTTY = true;',
    'services.yaml': 'services: {}',
    // It holds the build until the test lets it go.
    'slow.cjs': `const { ContainerBuilder } = require('kiln-di');
      module.exports = () => new ContainerBuilder().addCompilerPass({ async process() {
        while (!require('node:fs').existsSync('go')) await new Promise((resolve) => setTimeout(resolve, 20));
      } });`,
  };
  const onTerminal = (dir: string, args: string[], env = {}) =>
    startNode(dir, ['-r', './terminal.cjs', BIN, ...args], { TERM: 'xterm', ...env });

  test.concurrent('there is colour, unless NO_COLOR is set', async () => {
    const { dir } = cliProject(FILES);
    const lint = async (env = {}) => (await onTerminal(dir, ['lint', 'services.yaml'], env).ended).stdout;
    expect(await lint()).toBe('\x1b[32mNo faults in 0 services.\x1b[39m\n');
    expect(await lint({ NO_COLOR: '1' })).toBe('No faults in 0 services.\n');
  });

  test.concurrent(
    'a long build shows a line that is erased; a log gets plain lines; --quiet gets nothing',
    async () => {
      const { dir, start, write } = cliProject(FILES);
      const quiet = onTerminal(dir, ['lint', 'slow.cjs', '--quiet']);
      const [terminal, log] = [onTerminal(dir, ['lint', 'slow.cjs']), start('lint', 'slow.cjs')];
      await until(() => [terminal, log].every(({ output }) => output.stderr.includes('Compiling...')));
      write({ go: '' });
      for (const { ended } of [terminal, log, quiet]) expect((await ended).status).toBe(0);
      expect(terminal.output.stderr).not.toContain('\n');
      expect(terminal.output.stderr.endsWith('\r\x1b[K')).toBe(true);
      expect(log.output.stderr).toMatch(/^(?:[\w ]+\.\.\. \d+ s\n)+$/);
      expect(quiet.output.stderr).toBe('');
    },
  );
});
