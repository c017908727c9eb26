import fs from 'node:fs';
import path from 'node:path';
import { appFiles, appGraph, FEATURE_SIZE } from '../app.js';
import { bundle } from '../bundle.js';
import { CONTENDERS } from '../contenders/index.js';
import { BUILD_TIMEOUT, commandLine, dump, runNode, workerJob } from '../processes.js';
import { wiringSource } from '../wiring-source.js';
import { KILN_DIR, readJson } from '../workspace.js';

const TIMEOUT = 20;
const TYPESCRIPT = path.join(KILN_DIR, 'node_modules/typescript');

/** Dumps each of Kiln's containers into App(N), and compiles it all to `out`. Returns the dumps that failed, by name. */
function compileApp(dir, contenders) {
  const failures = {};
  const dumps = contenders.filter((name) => CONTENDERS[name].dump?.extension === 'ts');
  for (const name of dumps) {
    const outcome = dump(dir, 'services.yaml', `src/${name}.ts`, CONTENDERS[name].dump.flags);
    if (outcome.failure) failures[name] = outcome;
  }
  const tsc = path.join(TYPESCRIPT, readJson(TYPESCRIPT, 'package.json').bin.tsc);
  const compiled = runNode([tsc], dir, BUILD_TIMEOUT);
  return compiled.failure ? Object.fromEntries(contenders.map((name) => [name, compiled])) : failures;
}

/** Writes the program that gets one handler, and the wiring if Kiln has not dumped it. */
function writeProgram(name, out, size) {
  const contender = CONTENDERS[name];
  // Hand-written code imports one feature and the core. A container has to be told of every class.
  const graph = appGraph(name === 'hand' ? FEATURE_SIZE : size);
  const classImports = Object.fromEntries(graph.map(({ module, className }) => [`./${module}.js`, [className]]));
  const [key] = contender.keys;
  if (!contender.dump) {
    const words = { measure: 'start', key, classOf: ({ className }) => className, classImports };
    fs.writeFileSync(path.join(out, `${name}.js`), wiringSource(contender, graph, words));
  }
  const [handler] = graph;
  const program = [
    `import { createContainer } from './${name}.js';`,
    key === 'id' ? '' : `import { ${handler.className} } from './${handler.module}.js';`,
    `const get = ${contender.getFirst ?? contender.get};`,
    `export const handler = await get(await createContainer(), ${key === 'id' ? `'${handler.id}'` : handler.className});`,
  ];
  const file = path.join(out, `${name}-main.js`);
  fs.writeFileSync(file, program.join('\n'));
  return file;
}

function wholeStart(title, { bundled, seconds }) {
  return {
    title: () => title,
    seconds,
    // A JavaScript dump would import the sources, which are TypeScript.
    entries: ({ contenders }) => contenders.filter((name) => CONTENDERS[name].dump?.extension !== 'js'),
    prepare(name, { workspace, sizes, contenders }) {
      const dir = workspace.project('whole-start', () => appFiles(sizes.app));
      const failure = workspace.once('compile the app', () => compileApp(dir, contenders))[name];
      if (failure) return failure;

      let program = writeProgram(name, path.join(dir, 'out'), sizes.app);
      if (bundled) {
        try {
          bundle(program, path.join(dir, 'bundles', name), CONTENDERS[name].bundling);
        } catch (error) {
          return { failure: 'failed', detail: error.message };
        }
        program = path.join(dir, 'bundles', name, 'main.js');
      }
      const verified = workerJob({ worker: 'verifying', measure: 'program', dir, program }, TIMEOUT).sample();
      if (verified.failure) return verified;
      return {
        command: commandLine(dir, [program]),
        sample() {
          const outcome = runNode([program], dir, TIMEOUT);
          return outcome.failure ? outcome : { time: outcome.time };
        },
      };
    },
  };
}

export default {
  'start-unbundled': wholeStart('whole start, not bundled', { bundled: false, seconds: 1.5 }),
  'start-bundled': wholeStart('whole start, bundled', { bundled: true, seconds: 1 }),
};
