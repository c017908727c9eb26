import assert from 'node:assert/strict';
import { definitionsOf } from './contenders/kiln.js';
import { GRAPHS, times, verifyGraph } from './graphs.js';
import { classesSource, moduleSource } from './module-source.js';
import { xmlServices, yamlServices } from './services-file.js';

const STACK_HEIGHT = 10;

const CLASSES = './classes.js';
const rootPublic = (size) => GRAPHS.singletons(size).map((one, index) => ({ ...one, public: index === 0 }));

/** A project whose services all have the class `Part`. `filesFor` gets the reference to it. */
const ofParts = (filesFor) => (size) => ({
  [CLASSES]: moduleSource({
    body: ['class Part { constructor(a, b, c) { this.a = a; this.b = b; this.c = c; } }'],
    exports: ['Part'],
  }),
  ...filesFor(size, `${CLASSES}#Part`),
});

function depthOf(part) {
  let depth = 0;
  for (let link = part; link; link = link.a) depth++;
  return depth;
}

const ofGraph = (input, print) => ({
  input,
  files: (size) => ({
    [CLASSES]: classesSource(rootPublic(size)),
    [input]: print(definitionsOf(rootPublic(size), CLASSES)),
  }),
  verify: (size, container, classes) =>
    verifyGraph(rootPublic(size), ({ className }) => classes[className], [[[0, container.get('s0')]]]),
});

/** The projects that builds are timed on: the `files` for a size, and how to `verify` the dumped container. */
export const SHAPES = {
  graph: { label: 'Graph(N), in YAML', ...ofGraph('services.yaml', yamlServices) },
  xml: { label: 'Graph(N), in XML', ...ofGraph('services.xml', xmlServices) },

  chain: {
    label: 'one long chain',
    files: ofParts((size, part) => ({
      'services.yaml': yamlServices(
        times(size, (i) => ({ id: `s${i}`, class: part, public: i === 0, needs: i + 1 < size ? [`s${i + 1}`] : [] })),
      ),
    })),
    verify: (size, container) => assert.equal(depthOf(container.get('s0')), size),
  },

  tag: {
    label: 'one huge tag',
    files: ofParts((size, part) => ({
      'services.yaml': yamlServices([
        { id: 'root', class: part, public: true, arguments: '[!tagged_iterator member]' },
        ...times(size, (i) => ({ id: `s${i}`, class: part, tags: `[{ name: member, priority: ${i % 7} }]` })),
      ]),
    })),
    verify: (size, container) => assert.equal(new Set(container.get('root').a).size, size),
  },

  aliases: {
    label: 'many aliases, each of the one before',
    files: ofParts((size, part) => ({
      'services.yaml': yamlServices([
        { id: 'a0', class: part, public: true },
        ...times(size, (i) => ({ id: `a${i + 1}`, alias: `a${i}`, public: true })),
      ]),
    })),
    verify(size, container, { Part }) {
      const targets = new Set(times(size + 1, (i) => container.get(`a${i}`)));
      assert.ok(targets.size === 1 && container.get('a0') instanceof Part);
    },
  },

  decorators: {
    label: `many decorators, in stacks of ${STACK_HEIGHT}`,
    files: ofParts((size, part) => ({
      'services.yaml': yamlServices(
        times(size, (i) =>
          i % STACK_HEIGHT === 0
            ? { id: `s${i}`, class: part, public: true }
            : { id: `s${i}`, class: part, decorates: `s${i - (i % STACK_HEIGHT)}`, needs: ['.inner'] },
        ),
      ),
    })),
    verify(size, container) {
      for (let i = 0; i < size; i += STACK_HEIGHT) assert.equal(depthOf(container.get(`s${i}`)), STACK_HEIGHT);
    },
  },

  files: {
    label: 'many imported files, a service in each',
    files: ofParts((size, part) => {
      const parts = definitionsOf(rootPublic(size), '').map((definition) => [
        `parts/${definition.id}.yaml`,
        yamlServices([{ ...definition, class: `.${part}` }]),
      ]);
      const imports = parts.map(([file]) => `  - { resource: ${file} }\n`);
      return { ...Object.fromEntries(parts), 'services.yaml': `imports:\n${imports.join('')}` };
    }),
    verify: (size, container, { Part }) => verifyGraph(rootPublic(size), () => Part, [[[0, container.get('s0')]]]),
  },
};
