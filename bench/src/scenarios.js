import { SHAPES } from './build-shapes.js';
import { CONTENDERS } from './contenders/index.js';
import { classSource, GRAPHS, needsOf } from './graphs.js';
import { EXTENSIONS } from './module-source.js';
import { wiringJob } from './wiring.js';

export const GROWTH_SIZES = [1_000, 10_000, 100_000];
const BUILD_TIMEOUT = 300;

/** A scenario that every contender runs. */
const contest = (label, measure, graph, size, key) => ({
  label,
  timeout: 40,
  entries: ({ contenders }) => contenders,
  job: (name, context) => wiringJob({ measure, graph, size, key }, name, context),
});

function shapeJob(measure, shape, size, input, { workspace, format }) {
  const dir = workspace.project(`${shape}-${size}`, () => SHAPES[shape].files(size, format));
  return { measure, dir, shape, size, input, extension: EXTENSIONS[format] };
}

/** Each is a list of `entries` to compare, and the `job` that a worker runs for one of them. */
export const SCENARIOS = {
  'get-id': contest('warm get, by id', 'get', 'singletons', 100, 'id'),
  'get-class': contest('warm get, by class', 'get', 'singletons', 100, 'class'),
  transient: contest('transient graph', 'transient', 'transients', 31),
  scope: contest('request scope', 'scope', 'request', 10),
  'cold-1k': contest('cold start, 1,000', 'cold', 'singletons', 1_000),
  'cold-10k': contest('cold start, 10,000', 'cold', 'singletons', 10_000),

  build: {
    timeout: BUILD_TIMEOUT,
    entries: () => ['parse-yaml', 'build-yaml', 'parse-xml', 'build-xml'],
    job(name, context) {
      const [measure, extension] = name.split('-');
      return shapeJob(measure, 'graph', 10_000, `services.${extension}`, context);
    },
  },

  ...Object.fromEntries(
    Object.keys(SHAPES).map((shape) => [
      `growth-${shape}`,
      {
        timeout: BUILD_TIMEOUT,
        mostRounds: 3,
        entries: ({ largest }) => GROWTH_SIZES.filter((size) => size <= largest).map(String),
        job: (size, context) => shapeJob('build', shape, Number(size), 'services.yaml', context),
      },
    ]),
  ),

  depth: {
    timeout: BUILD_TIMEOUT,
    mostRounds: 1,
    entries: () => ['kiln'],
    job: (_, context) => shapeJob('build', 'chain', 5_000, 'services.yaml', context),
  },

  autowire: {
    timeout: BUILD_TIMEOUT,
    entries: () => ['import', 'autowire'],
    job(measure, { workspace, format }) {
      const size = 1_000;
      return { measure, size, dir: workspace.project('autowire', () => autowiredProject(size, format)) };
    },
  },

  require: {
    timeout: 40,
    entries: () => ['kiln'],
    job: (_, { workspace }) => ({ measure: 'require', dir: workspace.project('require', () => ({})) }),
  },
};

export const CONTESTS = Object.keys(SCENARIOS).filter((name) => SCENARIOS[name].label);

/** `cold` stands for every scenario whose name starts with `cold-`; `run` for all that the peers take part in. */
export function selectScenarios(words) {
  const named = (word) =>
    word === 'run' ? CONTESTS : Object.keys(SCENARIOS).filter((name) => `${name}-`.startsWith(`${word}-`));
  return select('scenario', words, Object.keys(SCENARIOS), named);
}

export function selectContenders(words) {
  const all = Object.keys(CONTENDERS);
  return select('contender', words, all, (word) => all.filter((name) => name === word));
}

function select(kind, words, all, named) {
  if (words === undefined) return all;
  const chosen = words.split(',').flatMap((word) => {
    if (named(word).length === 0) throw new Error(`No ${kind} is named "${word}". Choose from: ${all.join(', ')}.`);
    return named(word);
  });
  return all.filter((name) => chosen.includes(name));
}

function autowiredProject(size, format) {
  const graph = GRAPHS.singletons(size);
  const source = (one) => [
    ...needsOf(graph, one).map(({ id, className }) => `import type { ${className} } from './${id}.js';`),
    `export ${classSource(graph, one, { typed: true })}\n`,
  ];
  const services = [
    'services:',
    '  _defaults: { autowire: true }',
    '  app: { resource: ./src }',
    "  s0: { alias: './src/s0.ts#S0', public: true }\n",
  ];
  return {
    'package.json': JSON.stringify({ type: format === 'esm' ? 'module' : 'commonjs' }),
    'services.yaml': services.join('\n'),
    ...Object.fromEntries(graph.map((one) => [`src/${one.id}.ts`, source(one).join('\n')])),
  };
}
