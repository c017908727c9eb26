import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { BuildError, ContainerBuilder } from 'kiln-di';

export const ROOT = path.resolve(__dirname, '../..');

const folders: string[] = [];
afterAll(() => folders.forEach((folder) => fs.rmSync(folder, { recursive: true, force: true })));

export function writeFiles(dir: string, files: Record<string, string | Uint8Array>) {
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(dir, name)), { recursive: true });
    fs.writeFileSync(path.join(dir, name), content);
  }
}

/** A temporary folder with these files, the corpus's probe classes, and `kiln-di` installed. */
export function project(files: Record<string, string | Uint8Array> = {}): string {
  const dir = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'kiln-')));
  folders.push(dir);
  fs.mkdirSync(path.join(dir, 'node_modules'));
  fs.symlinkSync(ROOT, path.join(dir, 'node_modules/kiln-di'), 'junction');
  fs.copyFileSync(path.join(ROOT, 'fixtures/conformance/probe.mjs'), path.join(dir, 'probe.mjs'));
  writeFiles(dir, files);
  return dir;
}

/** A builder for a new project, which has loaded the file named `services.*`, if there is one. */
export async function builderFor(files: Record<string, string | Uint8Array>, options = {}) {
  const builder = new ContainerBuilder({ projectDir: project(files), ...options });
  const entry = Object.keys(files).find((name) => name.startsWith('services.'));
  if (entry) await builder.load(entry);
  return builder;
}

export function importFrom(dir: string, file: string): Promise<any> {
  return import(pathToFileURL(path.join(dir, file)).href);
}

export const MODES = ['in memory', 'dumped'] as const;
export type Mode = (typeof MODES)[number];

/** The builder's `createContainer`, in either form. */
export async function factoryOf(builder: ContainerBuilder, mode: Mode): Promise<(options?: any) => Promise<any>> {
  if (mode === 'in memory') {
    await builder.compile();
    return (options) => builder.compile(options);
  }
  await builder.dump('container.gen.mjs');
  const { createContainer } = await importFrom(builder.projectDir, 'container.gen.mjs');
  return async (options) => createContainer({ projectDir: builder.projectDir, ...options });
}

export async function containerOf(builder: ContainerBuilder, mode: Mode, options = {}): Promise<any> {
  return (await factoryOf(builder, mode))(options);
}

/** What `work` throws or rejects with. */
export async function errorOf(work: () => unknown): Promise<any> {
  try {
    await work();
  } catch (error) {
    return error;
  }
  throw new Error('Expected a failure, but there was none.');
}

/** The error of a project that must not build. */
export async function buildErrorOf(files: Record<string, string | Uint8Array>, options = {}): Promise<BuildError> {
  const error = await errorOf(async () => (await builderFor(files, options)).compile());
  expect(error).toBeInstanceOf(BuildError);
  return error;
}
