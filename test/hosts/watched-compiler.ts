import fs from 'node:fs';
import path from 'node:path';
import { packed, packedProject } from '../support/packed.js';
import { linkFiles } from './tools.js';

const PLATFORM_PACKAGE = `node_modules/@typescript/typescript-${process.platform}-${process.arch}`;

/** What the scripts under test import. */
const BUILDS = `
  import { existsSync, readFileSync } from 'node:fs';
  import { ContainerBuilder } from 'kiln-di';

  export const started = () => (existsSync('started') ? readFileSync('started', 'utf8').trim().split('\\n').map(Number) : []);

  /** Returns without a turn of the event loop, so that the host has not yet heard of it. */
  export function killCompiler() {
    process.kill(started().at(-1), 'SIGKILL');
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100);
  }

  export async function loaded(file = 'services.yaml', options = {}) {
    const builder = new ContainerBuilder(options);
    await builder.load(file);
    return builder;
  }

  export const greeting = async (builder) => (await (await builder).compile()).get('greeter').greet();

  export const faultsOf = (error) =>
    error.faults?.map(({ code, message, hint }) => ({ code, message, hint })) ?? String(error.stack);
`;

const FILES = {
  'tsconfig.json': {
    compilerOptions: {
      strict: true,
      target: 'es2022',
      module: 'esnext',
      moduleResolution: 'bundler',
      allowJs: true,
      isolatedModules: true,
    },
  },
  'src/voice.ts': `export interface Voice { say(text: string): string }
    export class Loud implements Voice { say(text: string) { return text.toUpperCase(); } }`,
  // Both parameters may be left out, so a build that took a dead compiler's silence for an answer would succeed.
  'src/greeter.ts': `import type { Voice } from './voice';
    export class Greeter {
      constructor(private readonly voice?: Voice, private readonly text = 'hello') {}
      greet() { return this.voice?.say(this.text) ?? 'no voice'; }
    }`,
  'services.yaml': `services:
    voice: { class: './src/voice.ts#Loud' }
    greeter: { class: './src/greeter.ts#Greeter', public: true, autowire: true }`,
  'scan.yaml': `services:
    _defaults: { autowire: true }
    app: { resource: src/ }
    greeter: { alias: './src/greeter.ts#Greeter', public: true }`,
  'builds.ts': BUILDS,
};

/**
 * A project with its own copy of the packed package, in which a shell script stands before TypeScript's compiler.
 * The script adds its process id to the file `started`, and then runs `script`, in which `$real` is the compiler.
 */
export function watchedProject(files: Record<string, string | object> = {}, script = 'exec "$real" "$@"') {
  const project = packedProject({ ...FILES, 'package.json': { type: 'module' }, ...files });
  for (const folder of ['node_modules/kiln-di', 'node_modules/typescript', PLATFORM_PACKAGE])
    linkFiles(path.join(packed().dir, folder), project.at(folder));

  const executable = project.at(`${PLATFORM_PACKAGE}/lib/tsc`);
  fs.renameSync(executable, `${executable}-real`);
  const lines = [
    '#!/bin/sh',
    `real="$0-real" project='${project.dir}'`,
    'if [ "$1" = --version ]; then exec "$real" "$@"; fi',
    'echo $$ >> "$project/started"',
    script,
  ];
  fs.writeFileSync(executable, lines.join('\n'), { mode: 0o755 });
  return {
    ...project,
    bin: project.at('node_modules/kiln-di/dist/cli/main.js'),
    executable,
    started: () => (fs.existsSync(project.at('started')) ? project.read('started').trim().split('\n').map(Number) : []),
  };
}

export type WatchedProject = ReturnType<typeof watchedProject>;

export function isRunning(pid: number): boolean {
  try {
    process.kill(pid, 0);
    // In a container, nothing may ever collect an orphan that has ended.
    return process.platform !== 'linux' || !/\) Z /.test(fs.readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}
