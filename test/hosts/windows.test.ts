import fs from 'node:fs';
import path from 'node:path';
import { ContainerBuilder, env, readEnvFiles } from 'kiln-di';
import { project } from '../support/project.js';

// What differs on Windows, acted out on any system.

const { platform } = process;
const onWindows = () => Object.defineProperty(process, 'platform', { value: 'win32' });
afterEach(() => {
  Object.defineProperty(process, 'platform', { value: platform });
  jest.restoreAllMocks();
});

describe('a dump that another process holds open', () => {
  async function dumpWithRefusals(code: string, times: number) {
    const builder = new ContainerBuilder({ projectDir: project({ 'out.gen.ts': 'old' }) });
    await builder.compile();
    const { renameSync } = fs;
    let attempts = 0;
    jest.spyOn(fs, 'renameSync').mockImplementation((from, to) => {
      if (String(to).endsWith('out.gen.ts') && attempts++ < times) throw Object.assign(new Error(code), { code });
      renameSync(from, to);
    });
    onWindows();
    const error = await builder.dump('out.gen.ts').catch((error) => error);
    return { error, attempts, text: fs.readFileSync(path.join(builder.projectDir, 'out.gen.ts'), 'utf8') };
  }

  test.each(['EPERM', 'EBUSY', 'EACCES'])('is replaced once %s has passed', async (code) => {
    expect(await dumpWithRefusals(code, 2)).toMatchObject({
      error: undefined,
      text: expect.stringContaining('createContainer'),
    });
  });

  test('is left as it was if that never passes', async () => {
    expect(await dumpWithRefusals('EBUSY', Infinity)).toMatchObject({ error: { code: 'WRITE_FAILED' }, text: 'old' });
  });

  test('is not waited for when the failure is another', async () => {
    expect((await dumpWithRefusals('ENOSPC', 1)).attempts).toBe(1);
  });
});

test("paths are those of Node's loader, which keeps a mapped drive", async () => {
  const projectDir = project({ 'app.cjs': 'exports.App = class App {};' });
  const { native } = fs.realpathSync;
  jest.spyOn(fs.realpathSync, 'native').mockImplementation(((file: string) => `/share${native(file)}`) as never);
  onWindows();
  const builder = new ContainerBuilder({ projectDir });
  builder.register('app', `${projectDir}/app.cjs#App`);
  expect((await builder.compile()).get('app')).toBeInstanceOf(require(`${projectDir}/app.cjs`).App);
});

describe('a variable that is spelt in another case', () => {
  const projectDir = project({ '.env': 'TOOLS=file\nBIN=${TOOLS}/bin' });
  beforeEach(() => jest.replaceProperty(process, 'env', { ...process.env, Tools: 'real' }));

  test('is the same variable on Windows', async () => {
    const builder = new ContainerBuilder({ projectDir });
    builder.setParameter('tools', env('TOOLS'));
    await builder.compile();
    onWindows();
    const variables = readEnvFiles({ projectDir, expand: true });
    expect([variables.TOOLS, variables.BIN]).toEqual(['real', 'real/bin']);
    expect(Object.keys(variables).filter((name) => /^tools$/i.test(name))).toEqual(['Tools']);
    const container = await builder.compile({ env: variables });
    expect(container.getParameter('tools')).toBe('real');
  });

  test('is another variable in an `env` that is given', () => {
    onWindows();
    expect(readEnvFiles({ projectDir, env: { Tools: 'real' } })).toMatchObject({ TOOLS: 'file', Tools: 'real' });
  });
});
