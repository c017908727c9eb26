// App(N): what a real application looks like. To write one to a folder: node bench/src/app.js FOLDER [N]
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { FIELDS, needsOf, times } from './graphs.js';
import { KILN_DIR, link, writeFiles } from './workspace.js';

export const FEATURE_SIZE = 25;
const CORE_SIZE = 5;
const METHODS = 8;

const APP_COMPILER_OPTIONS = {
  target: 'es2022',
  module: 'nodenext',
  strict: true,
  skipLibCheck: true,
  types: [],
  rootDir: 'src',
  outDir: 'out',
};

/**
 * `size` classes in features of 25, then five core services. A feature is a binary tree under one public handler, and
 * each of its classes also takes a core service, so one handler needs 30 modules. `module` is a path below `src`.
 */
export function appGraph(size) {
  if (!(size > 0 && size % FEATURE_SIZE === 0)) throw new Error(`N must be a multiple of ${FEATURE_SIZE}.`);
  const features = times(size, (index) => {
    const [feature, part] = [Math.floor(index / FEATURE_SIZE), index % FEATURE_SIZE];
    const children = [2 * part + 1, 2 * part + 2].filter((child) => child < FEATURE_SIZE);
    return {
      id: part === 0 ? `handler${feature}` : `feature${feature}part${part}`,
      className: part === 0 ? `Handler${feature}` : `Feature${feature}Part${part}`,
      module: `feature${feature}/${part === 0 ? 'handler' : `part${part}`}`,
      needs: [...children.map((child) => index - part + child), size + (index % CORE_SIZE)],
      public: part === 0,
    };
  });
  const core = times(CORE_SIZE, (i) => ({ id: `core${i}`, className: `Core${i}`, module: `core/core${i}`, needs: [] }));
  return [...features, ...core].map((one) => ({ ...one, lifetime: 'singleton' }));
}

/** The TypeScript file of one class. It imports its dependencies as types, so importing it imports nothing else. */
export function appClassSource(graph, one) {
  const needs = needsOf(graph, one);
  const specifier = ({ module }) => path.posix.relative(path.posix.dirname(one.module), module).replace(/^\w/, './$&');
  const method = (i) => [
    `  step${i}(input: number): number {`,
    `    const next = ${needs.length > 0 ? `this.${FIELDS[i % needs.length]}.step${i}(input)` : 'input'} + ${i};`,
    `    return next % 2 === 0 ? next / 2 : next * ${i + 3};`,
    '  }',
  ];
  return [
    ...needs.map((need) => `import type { ${need.className} } from '${specifier(need)}.js';`),
    `export class ${one.className} {`,
    `  constructor(${needs.map(({ className }, i) => `readonly ${FIELDS[i]}: ${className}`).join(', ')}) {}`,
    ...times(METHODS, method).flat(),
    '}\n',
  ].join('\n');
}

/** The smallest project, whose build is nearly all the start of Kiln and of the compiler. */
export const FOUR_SERVICES = [
  { className: 'Handler', module: 'handler', needs: [1, 2] },
  { className: 'Users', module: 'users', needs: [3] },
  { className: 'Orders', module: 'orders', needs: [3] },
  { className: 'Database', module: 'database', needs: [] },
].map((one) => ({ ...one, id: one.module, lifetime: 'singleton' }));

/** The classes of a graph as a TypeScript project, with no config for Kiln. */
export function projectFiles(graph) {
  return {
    'package.json': '{ "private": true, "type": "module" }\n',
    'tsconfig.json': `${JSON.stringify({ compilerOptions: APP_COMPILER_OPTIONS, include: ['src'] }, null, 2)}\n`,
    ...Object.fromEntries(graph.map((one) => [`src/${one.module}.ts`, appClassSource(graph, one)])),
  };
}

export function fourServicesFiles() {
  const services = [
    'services:',
    '  _defaults: { autowire: true }',
    '  app: { resource: ./src/ }',
    '  ./src/handler.ts#Handler: { public: true }',
  ];
  return { ...projectFiles(FOUR_SERVICES), 'services.yaml': `${services.join('\n')}\n` };
}

/** The files of App(size), by path. The handlers are public as `handler0`, `handler1` and so on. */
export function appFiles(size) {
  const graph = appGraph(size);
  const services = [
    'services:',
    '  _defaults: { autowire: true, public: false }',
    "  app: { resource: './src/{core,feature*}/*.ts' }",
    ...graph
      .filter((one) => one.public)
      .map(({ id, module, className }) => `  ${id}: { alias: './src/${module}.ts#${className}', public: true }`),
  ];
  return { ...projectFiles(graph), 'services.yaml': `${services.join('\n')}\n` };
}

function writeApp([folder, size = '1000']) {
  if (!folder || folder.startsWith('-')) throw new Error('Usage: node bench/src/app.js FOLDER [N]');
  if (fs.existsSync(folder) && fs.readdirSync(folder).length > 0) throw new Error(`${folder} is not empty.`);
  writeFiles(folder, appFiles(Number(size)));
  link(path.join(folder, 'node_modules/kiln-di'), KILN_DIR);
  console.log(`Wrote App(${size}), with this checkout as its kiln-di. In ${folder}, run:`);
  console.log('  node node_modules/kiln-di/dist/cli/main.js dump services.yaml --out src/container.gen.ts');
}

if (process.argv[1] && fs.realpathSync(process.argv[1]) === fileURLToPath(import.meta.url)) {
  try {
    writeApp(process.argv.slice(2));
  } catch (error) {
    console.error(error.message);
    process.exitCode = 2;
  }
}
