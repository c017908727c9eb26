import { cliProject } from './cli.js';

const TSCONFIG = {
  compilerOptions: { strict: true, module: 'nodenext', target: 'es2022', experimentalDecorators: true },
};

/** It runs in plain Node, where Kiln's own hooks load the project, as they do for a user. */
const SCRIPT = `
const { ContainerBuilder } = require('kiln-di');
const fs = require('node:fs');
const [look] = process.argv.slice(2).map((source) => eval(source));
const data = ({ code, message, hint, location }) => ({ code, message, hint, line: location?.line, file: location && require('node:path').relative('.', location.file) });
async function build(importServices) {
  const builder = new ContainerBuilder({ importServices });
  try {
    await builder.load('services.yaml');
    await builder.dump('container.gen.mjs');
    return { builder, warnings: builder.getWarnings().map(data), text: fs.readFileSync('container.gen.mjs', 'utf8'), ran: [...(globalThis.ran ?? [])] };
  } catch (error) {
    if (!error.faults) throw error;
    return { faults: error.faults.map(data) };
  }
}
(async () => {
  const { builder: _, ...read } = await build(false);
  const { builder, ...imported } = await build(true);
  const create = async () => (await import('./container.gen.mjs')).createContainer();
  const seen = builder && look ? [await look(await builder.compile()), await look(await create())] : [];
  console.log(JSON.stringify({ read, imported, seen }));
})();
`;

/**
 * Builds `services.yaml` by reading and by importing, and expects the same dump. `look` is the source of a function,
 * which is given the container in memory and dumped, and must see the same in both.
 */
export async function built(files: Record<string, string>, look?: string) {
  const app = cliProject({
    'package.json': '{}',
    'tsconfig.json': JSON.stringify(TSCONFIG),
    'build.cjs': SCRIPT,
    ...files,
  });
  const { status, stdout, stderr } = await app.node('build.cjs', ...(look ? [look] : []));
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  const { read, imported, seen } = JSON.parse(stdout);
  if (read.text && imported.text) expect(read.text).toBe(imported.text);
  expect(seen[0]).toEqual(seen[1]);
  return { ...app, read, imported, seen: seen[0] };
}
