import { inspect } from 'node:util';
import { parse } from 'dotenv';
import fc from 'fast-check';
import { parseEnvFile } from '../src/formats/env/parse-env-file.js';
import { SourceFile } from '../src/support/source-location.js';
import { cliProject } from './support/cli.js';
import { mergeEnvFiles, readEnvFiles } from '../src/builder/read-env-files.js';
import { errorOf, sandbox } from './cache/sandbox.js';

const read = (files, options = {}) => readEnvFiles({ projectDir: sandbox(files).dir, env: {}, ...options });

const LAYERS = {
  '.env': 'A=base\nB=base\nC=base\nD=base\nE=base',
  '.env.local': 'B=local\nC=local\nD=local\nE=local',
  '.env.prod': 'C=prod\nD=prod\nE=prod',
  '.env.prod.local': 'D=prod-local\nE=prod-local',
  '.env.test': 'A=test',
};

test('each file wins over those before it, and real variables over all', () => {
  const variables = read(LAYERS, { environment: 'prod', env: { A: undefined, E: '', F: 'real' } });
  expect(variables).toEqual({ A: 'base', B: 'local', C: 'prod', D: 'prod-local', E: '', F: 'real' });
});

test('reads no file of an environment unless one is named', () => {
  expect(read(LAYERS)).toEqual({ A: 'base', B: 'local', C: 'local', D: 'local', E: 'local' });
});

test('reads process.env by default, and leaves it as it is', () => {
  const variables = read({ '.env': 'PATH=file\nKILN_FROM_FILE=1' }, { env: undefined });
  expect(variables).toMatchObject({ PATH: process.env.PATH, KILN_FROM_FILE: '1' });
  expect(process.env.KILN_FROM_FILE).toBeUndefined();
});

test('skips missing files, and a folder named .env', () => {
  expect(read({ '.env/bin/python': '' }, { environment: 'prod' })).toEqual({});
});

test("follows dotenv's syntax, and expands nothing", () => {
  const text = '# comment\r\nexport A="one\\ntwo"\r\nB=plain # note\r\nC=$(echo hi) ${B}';
  expect(read({ '.env': text })).toEqual({ A: 'one\ntwo', B: 'plain', C: '$(echo hi) ${B}' });
});

test.each([
  ['UTF-8', Buffer.from('\ufeffA=é')],
  ['UTF-16LE', Buffer.from('\ufeffA=é', 'utf16le')],
  ['UTF-16BE', Buffer.from('\ufeffA=é', 'utf16le').swap16()],
])('reads %s with a byte-order mark', (_, bytes) => {
  expect(read({ '.env': bytes })).toEqual({ A: 'é' });
});

test('names the line of bytes that are not text, and shows no value', () => {
  const error = errorOf(() => read({ '.env': Buffer.from('A=1\nPASSWORD=hunter2\xe9', 'latin1') }));
  expect(error).toMatchObject({ code: 'INVALID_ENCODING', message: expect.stringContaining('.env:2:') });
  expect(inspect([error, error.found], { showHidden: true, depth: 9 })).not.toContain('hunter2');
});

test('refuses an environment that is a path', () => {
  expect(errorOf(() => read({}, { environment: '../other' }))).toMatchObject({ code: 'INVALID_ARGUMENT' });
});

function withWarnings(files, options = {}) {
  const warnings: string[] = [];
  const variables = mergeEnvFiles({ projectDir: sandbox(files).dir, env: {}, ...options }, (warning) =>
    warnings.push(JSON.stringify(warning)),
  );
  return { variables, warnings };
}

test.each([
  ['A hunter2', undefined, 'sets no variable'],
  ['set A=hunter2', undefined, 'sets no variable'],
  ['$env:A="hunter2"', undefined, 'sets no variable'],
  ['A:hunter2', undefined, 'sets no variable'],
  ['É=hunter2', undefined, 'sets no variable'],
  ['A="hunter2', '"hunter2', 'does not end with the quote'],
  ["A='hunter2';", "'hunter2';", 'does not end with the quote'],
  ['A=“hunter2”', '“hunter2”', 'curly quote'],
  ['A=hunter2#x', 'hunter2', 'starts a comment'],
])('warns of the line %s, and does not show it', (line, A, problem) => {
  const { variables, warnings } = withWarnings({ '.env': `# settings\r\nB="1\r\n2"\r\n${line}\r\nC="3"` });
  expect(variables).toEqual({ A, B: '1\n2', C: '3' });
  expect(warnings).toEqual([expect.stringMatching(`\\.env:4:1: .*${problem}`)]);
  expect(warnings[0]).not.toContain('hunter2');
});

test('a file that gets no warning is read as dotenv reads it', () => {
  const pieces = fc.constantFrom(...'ab"\'`#= \\$', '\\n', '\\"', '\n', ' # c', '"x y"');
  const line = fc
    .tuple(fc.constantFrom('A=', 'B = ', 'export C=', 'D: x', '# ', ' a.b-c='), fc.array(pieces, { maxLength: 4 }))
    .map(([start, rest]) => start + rest.join(''));
  let compared = 0;
  fc.assert(
    fc.property(fc.array(line, { maxLength: 4 }), fc.constantFrom('\n', '\r\n', '\r'), (lines, end) => {
      const text = lines.join(end);
      const warnings: unknown[] = [];
      const assignments = parseEnvFile(new SourceFile('/.env', text), (warning) => warnings.push(warning));
      if (warnings.length > 0) return;
      compared++;
      expect(Object.fromEntries(assignments.map(({ name, value }) => [name, value]))).toEqual(parse(text));
    }),
    { seed: 5, numRuns: 3000 },
  );
  expect(compared).toBeGreaterThan(1000);
});

describe('expand', () => {
  const expand = (text: string, env = {}) => withWarnings({ '.env': text }, { expand: true, env });

  test.each([
    ['B=b\nA=x${B}y${B}', 'xbyb'],
    ['A="${B} ${C}"\nB=${C}\nC=c', 'c c'],
    ['A=${REAL}\nREAL=file', 'real ${B}'],
    ['A=${B:-a b}', 'a b'],
    ['B=\nA=${B:-empty}', 'empty'],
    ['B=b\nA=${B:-${UNSET}}', 'b'],
    ['C=c\nA=${B:-${C:-d}/e}}', 'c/e}'],
    ['A=${B:-}', ''],
    ['A=1\nA=${A}2\nA=${A}3', '123'],
    ['A=${A:-first}', 'first'],
    ["B=b\nA='${B} \\$'", '${B} \\$'],
    ["B='${C}'\nA=${B}", '${C}'],
    ['B=b\nA=\\${B} $B $ $$ \\x', '${B} $B $ $$ \\x'],
    ['A=$(echo hi) `echo hi`', '$(echo hi) `echo hi`'],
    ['B=$&\nA=${B}${constructor:-}', '$&'],
  ])('%j gives %j', (text, A) => {
    expect(expand(text, { REAL: 'real ${B}' })).toMatchObject({ variables: { A, REAL: 'real ${B}' }, warnings: [] });
  });

  test('a name stands for the value that wins, in whichever file', () => {
    const files = { '.env': 'HOST=a\nURL=//${HOST}\nFLAGS=x', '.env.local': 'HOST=b\nFLAGS=${FLAGS},y' };
    expect(read(files, { expand: true })).toEqual({ HOST: 'b', URL: '//b', FLAGS: 'x,y' });
  });

  test('a variable that is not set is empty, with a warning', () => {
    const { variables, warnings } = expand('A=x${hunter2}');
    expect(variables).toEqual({ A: 'x' });
    expect(warnings).toEqual([expect.stringMatching(/^(?!.*hunter2).*\.env:1:1: .*not set/)]);
  });

  const lines = (count: number, line: (index: number) => string) =>
    Array.from({ length: count }, (_, i) => line(i)).join('\n');

  test.each(
    [
      ['A=hunter2${B}\nB=${A}', 'INVALID_ENV', /\.env:1:1: .*cycle: A .* B .* A/],
      ['\nA=hunter2${B', 'INVALID_SYNTAX', /\.env:2:1: "A"/],
      ['A=${B:-hunter2', 'INVALID_SYNTAX', /neither/],
      ['A=${B:?hunter2}', 'INVALID_SYNTAX', /neither/],
      ['A=${B-hunter2}', 'INVALID_SYNTAX', /neither/],
      [`A0=hunter2\n${lines(60, (i) => `A${i + 1}=\${A${i}}\${A${i}}`)}`, 'LIMIT_EXCEEDED', /grows by/],
      [lines(20_000, (i) => `A${i}=\${A${i + 1}}`), 'LIMIT_EXCEEDED', /levels deep/],
      [`A=${'${B:-'.repeat(20_000)}`, 'LIMIT_EXCEEDED', /levels deep/],
    ].map(([text, code, message]) => ({ text: text as string, code, message: message as RegExp })),
  )('refuses bad input with $code (%#)', ({ text, code, message }) => {
    const error = errorOf(() => expand(text));
    expect(error).toMatchObject({ code, message: expect.stringMatching(message) });
    expect(inspect([error, error.found], { showHidden: true, depth: 9 })).not.toContain('hunter2');
  });
});

test('kiln env expands on request, and it and readEnvFiles() report a doubtful line', async () => {
  const { kiln, node } = cliProject({
    'services.yaml': "parameters: { port: '%env(int:SHOP_PORT)%' }",
    '.env': 'SHOP_PORT=${SHOP_BASE:-80}\nPASSWORD hunter2',
  });
  const [plain, expanded, library] = await Promise.all([
    kiln('env', 'services.yaml', '--check'),
    kiln('env', 'services.yaml', '--check', '--expand', '--json'),
    node('-e', "require('kiln-di').readEnvFiles()"),
  ]);
  expect(plain).toMatchObject({ status: 1, stderr: expect.stringMatching(/warning: \.env:2:1/) });
  expect(JSON.parse(expanded.stdout)).toMatchObject({ ok: true, warnings: [{ code: 'INVALID_SYNTAX' }] });
  expect(library).toMatchObject({ status: 0, stderr: expect.stringMatching(/\[INVALID_SYNTAX\] Warning: \.env:2:1/) });
  expect(JSON.stringify([plain, expanded, library])).not.toContain('hunter2');
});
