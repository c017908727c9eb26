import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { Reflection } from '../../src/execution/reflection.js';

export const CHECKOUT = path.resolve(__dirname, '../..');

const folders: string[] = [];
afterAll(() => folders.forEach((folder) => fs.rmSync(folder, { recursive: true, force: true })));

/** A project in a temporary folder, and a reflection on it. Objects are written as JSON. */
export function sandbox(files: Record<string, string | object>, name = 'app') {
  const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'kiln-reflection-')));
  folders.push(root);
  const dir = path.join(root, name);
  const at = (file: string) => path.join(dir, file);
  const write = (file: string, content: string | object) => {
    fs.mkdirSync(path.dirname(at(file)), { recursive: true });
    fs.writeFileSync(at(file), typeof content === 'string' ? content : JSON.stringify(content));
  };
  for (const [file, content] of Object.entries({ 'package.json': {}, ...files })) write(file, content);

  const reflection = new Reflection({ projectDir: dir });
  const from = { file: at('services.yaml'), line: 3, column: 5 };
  const load = async (reference: string, location = from, through = reflection) => {
    const { code, site } = await through.loader.load({ reference, location });
    return { value: code.live!.value, site: site! };
  };

  return {
    dir,
    at,
    write,
    reflection,
    from,
    load,
    link(file: string, target: string) {
      fs.mkdirSync(path.dirname(at(file)), { recursive: true });
      fs.symlinkSync(path.resolve(dir, target), at(file), 'junction');
    },
    /** Runs a script in plain Node, with `newReflection`, `reflection`, `load`, `planner` and `from` in reach. Gives the JSON that it prints. */
    run(file: string, script: string) {
      const built = JSON.stringify(path.join(CHECKOUT, 'dist/execution/reflection.js'));
      const prelude = [
        `const own = process.getBuiltinModule('module').createRequire(${built});`,
        `const newReflection = () => new (own(${built}).Reflection)({ projectDir: process.cwd() }), reflection = newReflection();`,
        `const from = { file: ${JSON.stringify(at(file))}, line: 1, column: 1 };`,
        `const load = async (reference, location) => { const { code, site } = await reflection.loader.load({ reference, location }); return { value: code.live.value, site }; };`,
        `const planner = () => new (own('../codegen/import-planner.js').ImportPlanner)(reflection);`,
        `const print = (result) => console.log(JSON.stringify(result));`,
      ];
      write(file, prelude.join(' ') + script);
      const result = spawnSync(process.execPath, [file], { cwd: dir, encoding: 'utf8', timeout: 60_000 });
      expect({ status: result.status, stderr: result.stderr }).toEqual({ status: 0, stderr: '' });
      return JSON.parse(result.stdout);
    },
  };
}

export async function faultOf(work: () => unknown) {
  try {
    await work();
  } catch (error: any) {
    if (!error.faults) throw error;
    return error.faults[0];
  }
  throw new Error('Expected a fault.');
}
