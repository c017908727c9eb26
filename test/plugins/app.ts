import fs from 'node:fs';
import path from 'node:path';
import { cliProject, startNode, until } from '../support/cli.js';
import { ROOT } from '../support/project.js';

export const SERVICES = `parameters: { word: hello }
services:
  _defaults: { autowire: true, bind: { $word: '%word%' } }
  app: { resource: ./src/, exclude: ['./src/main*.ts'] }
  ./src/greeter.ts#Greeter: { public: true }
`;

/** A greeter that takes these parameters after its word, and says the names of what it was given. */
export const greeterTaking = (...parameters: string[]) => `import type { Clock, Mailer, Port } from './parts.js';
export class Greeter {
  readonly text: string;
  constructor(word: string, ${parameters.map((type, index) => `p${index}: ${type}`).join(', ')}) {
    this.text = [word, ${parameters.map((_, index) => `p${index}.name`).join(', ')}].join(' ');
  }
}`;

/** Where `greeterTaking('Port')` has its fault. */
export const FAULT = { file: 'src/greeter.ts', line: 4, message: 'Cannot autowire the parameter "p0"' };
export const OPTIONS = "{ entry: 'services.yaml', out: 'src/container.gen.ts' }";

const FILES = {
  'package.json': '{ "type": "module" }',
  'tsconfig.json': '{ "compilerOptions": { "strict": true, "module": "nodenext" }, "include": ["src"] }',
  'services.yaml': SERVICES,
  'src/parts.ts': `export class Clock { name = 'clock'; }
export class Mailer { name = 'mailer'; }
export interface Port { name: string }`,
  'src/greeter.ts': greeterTaking('Clock'),
  'src/main.ts': `import { createContainer } from './container.gen.js';
import { Greeter } from './greeter.js';
export const text = createContainer().get(Greeter).text;`,
};

/** A small application, with the bundlers installed. */
export function appProject(files: Record<string, string> = {}) {
  const project = cliProject({ ...FILES, ...files });
  for (const name of ['esbuild', 'esbuild-loader', 'rollup', 'vite', 'vitest', 'webpack'])
    fs.symlinkSync(path.join(ROOT, 'node_modules', name), project.at(`node_modules/${name}`), 'junction');

  /** Runs a script that prints a line of JSON for each thing that happens, and ends when its input does. */
  function drive(...args: string[]) {
    const { child, output, ended } = startNode(project.dir, args);
    const events = () => [...output.stdout.matchAll(/^\{.*\}\n/gm)].map(([line]) => JSON.parse(line));
    let seen = 0;
    return {
      events,
      /** The first event after those already given that `holds` is true of. */
      async next(holds: (event: any) => unknown) {
        const position = () => events().findIndex((event, index) => index >= seen && holds(event));
        await until(
          () => position() >= 0 || child.exitCode !== null,
          () => `${holds}\n${output.stdout}${output.stderr}`,
        );
        if (position() < 0) throw new Error(output.stdout + output.stderr);
        seen = position() + 1;
        return events()[seen - 1];
      },
      ask: (line: string) => child.stdin.write(`${line}\n`),
      stop() {
        child.stdin.end();
        return ended;
      },
    };
  }
  return { ...project, drive };
}
