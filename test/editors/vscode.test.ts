import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { buildSync } from 'esbuild';
import { findLaunch, usesKiln } from '../../editors/vscode/src/find-kiln.js';
import { until } from '../support/cli.js';
import { project, ROOT } from '../support/project.js';

const NODE = process.execPath;
const MANIFEST = '{ "devDependencies": { "kiln-di": "*" } }';

/** A project with no Kiln in it or above it. */
function bareProject(files: Record<string, string> = {}) {
  const dir = project(files);
  fs.unlinkSync(path.join(dir, 'node_modules/kiln-di'));
  return dir;
}

/** Links this checkout into the project, as pnpm would. */
function install(dir: string) {
  fs.mkdirSync(path.join(dir, 'node_modules'), { recursive: true });
  fs.symlinkSync(ROOT, path.join(dir, 'node_modules/kiln-di'), 'junction');
  return dir;
}

const otherKiln = (node: string) => ({
  'api/node_modules/kiln-di/package.json': JSON.stringify({
    version: '0.0.9',
    bin: { kiln: 'kiln.js' },
    engines: { node },
  }),
  'api/node_modules/kiln-di/kiln.js': "console.log('Usage: kiln [options] [command]');",
});

describe('finding Kiln', () => {
  test.each([
    [true, { 'package.json': MANIFEST }],
    [true, { 'kiln.config.mts': '' }],
    [true, { 'services.yaml': '' }],
    [false, { 'package.json': '{ "dependencies": { "kiln-di-runtime": "*" } }' }],
    [false, { 'package.json': '{ "half' }],
  ])('usesKiln is %s for %j, though kiln-di is installed', (uses, files) => {
    expect(usesKiln(install(bareProject(files)), 'services.yaml')).toBe(uses);
  });

  test('a hoisted copy runs in the project, with the first Node that works', async () => {
    const root = install(bareProject({ 'api/package.json': MANIFEST }));
    expect(await findLaunch(path.join(root, 'api'), ['no-such-node', NODE])).toMatchObject({
      command: NODE,
      args: [path.join(root, 'node_modules/kiln-di/dist/cli/main.js'), 'lsp', '--stdio'],
      options: { cwd: path.join(root, 'api') },
    });
  });

  test.each([
    ['(0.0.9) has no language server', otherKiln('*')],
    [`needs Node >=999, but ${NODE} is ${process.version}`, otherKiln('>=999')],
    ["Plug'n'Play", { 'api/.pnp.cjs': '' }],
    ['Check the setting "kiln.project"', {}],
  ])('the nearest copy counts, and the user is told: %s', async (message, files) => {
    await expect(findLaunch(path.join(install(bareProject(files)), 'api'), [NODE])).rejects.toThrow(message);
  });
});

/** The extension, activated in a stand-in for VS Code whose language clients only note that they run. */
function activate(dirs: string[], isTrusted = true) {
  const listeners: Record<string, (event?: unknown) => unknown> = {};
  const on = (name: string) => (listener: () => unknown) => (listeners[name] = listener);
  const folders = dirs.map((fsPath, index) => ({ name: `folder${index}`, uri: { scheme: 'file', fsPath } }));
  const settings = new Map<object, Record<string, unknown>>();
  const [warnings, logged, running] = [[] as string[], [] as string[], new Set<any>()];
  const workspace = {
    isTrusted,
    workspaceFolders: folders,
    getConfiguration: (_: string, folder: object) => ({
      get: (name: string) => ({ enable: true, nodePath: NODE, ...settings.get(folder) })[name] ?? '',
    }),
    createFileSystemWatcher: () => ({ onDidCreate() {}, onDidChange: on('manifest'), dispose() {} }),
    onDidGrantWorkspaceTrust: on('trust'),
    onDidChangeWorkspaceFolders: on('folders'),
    onDidChangeConfiguration: on('settings'),
  };
  const window = {
    createOutputChannel: () => ({ info: (line: string) => logged.push(line), warn() {} }),
    showWarningMessage: async (message: string) => void warnings.push(message),
  };
  class LanguageClient {
    constructor(
      readonly id: string,
      readonly name: string,
      readonly launch: object,
      readonly options: object,
    ) {}
    start = async () => running.add(this);
    needsStop = () => running.has(this);
    dispose = async () => running.delete(this);
  }
  const commands = { registerCommand: (name: string, run: () => unknown) => on(name)(run) };
  const fakes = {
    vscode: { workspace, window, commands, RelativePattern: class {}, Uri: { file: pathToFileURL } },
    'vscode-languageclient/node': { LanguageClient },
  };
  const entryPoints = [path.join(ROOT, 'editors/vscode/src/extension.ts')];
  const built = buildSync({ entryPoints, bundle: true, platform: 'node', packages: 'external', write: false });
  const module = { exports: {} as any };
  new Function('module', 'require', built.outputFiles[0]!.text)(module, (name: string) => fakes[name] ?? require(name));
  module.exports.activate({ subscriptions: [] });

  return {
    ...{ workspace, listeners, warnings, logged, deactivate: module.exports.deactivate },
    servers: () => [...running].map(({ launch, options }) => ({ dir: launch.options.cwd, ...options })),
    configure(index: number, values: Record<string, unknown>) {
      settings.set(folders[index]!, values);
      listeners.settings!({ affectsConfiguration: (_: string, folder: object) => folder === folders[index] });
    },
  };
}

describe('the extension', () => {
  const kilnProject = () => install(bareProject({ 'package.json': MANIFEST, 'api/package.json': MANIFEST }));

  test('starts nothing until the workspace is trusted', async () => {
    const editor = activate([kilnProject()], false);
    await editor.listeners['kiln.restart']!();
    expect(editor.servers()).toEqual([]);
    editor.workspace.isTrusted = true;
    editor.listeners.trust!();
    await until(() => editor.servers().length === 1);
    await editor.deactivate();
    expect(editor.servers()).toEqual([]);
  });

  test('keeps one server for each folder, with its latest settings', async () => {
    const [first, second] = [kilnProject(), kilnProject()];
    const editor = activate([first, second]);
    await until(() => editor.servers().length === 2);
    editor.configure(1, { environment: 'test' });
    editor.configure(1, { project: 'api', entry: 'services.xml', environment: 'production' });
    await editor.listeners['kiln.restart']!();
    const api = path.join(second, 'api');
    expect(editor.servers()).toHaveLength(2);
    expect(editor.servers().find(({ dir }) => dir === api)).toMatchObject({
      workspaceFolder: { uri: pathToFileURL(api) },
      initializationOptions: { entry: 'services.xml', environment: 'production' },
    });

    editor.workspace.workspaceFolders = editor.workspace.workspaceFolders.slice(0, 1);
    editor.listeners.folders!();
    await until(() => editor.servers().length === 1);
    expect(editor.servers()).toMatchObject([{ dir: first }]);
    editor.configure(0, { enable: false });
    await until(() => editor.servers().length === 0);
  });

  test('warns only a project that uses Kiln, and starts once Kiln is installed', async () => {
    const dir = bareProject({ 'package.json': MANIFEST });
    const editor = activate([bareProject({ 'package.json': '{}' }), dir]);
    await until(() => editor.warnings.length > 0 && editor.logged.length > 0);
    install(dir);
    editor.listeners.manifest!();
    await until(() => editor.servers().length === 1);
    expect(editor.warnings).toEqual([expect.stringContaining('Kiln (folder1): kiln-di is not installed.')]);
  });
});
