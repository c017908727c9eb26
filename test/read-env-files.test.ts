import { inspect } from 'node:util';
import { readEnvFiles } from '../src/builder/read-env-files.js';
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
