/** The parts of Kiln that only a build needs, so that importing the package and starting from a cache stay quick. */
export const lazy = {
  reflection: () =>
    require('../reflection/create-reflection.js') as typeof import('../reflection/create-reflection.js'),
  formats: () => require('../loader/formats.js') as typeof import('../loader/formats.js'),
  loader: () => require('../loader/file-loader.js') as typeof import('../loader/file-loader.js'),
  fluent: () => require('../config/fluent-config.js') as typeof import('../config/fluent-config.js'),
  extensions: () => require('../extension/load-extensions.js') as typeof import('../extension/load-extensions.js'),
  pipeline: () => require('../compiler/pipeline.js') as typeof import('../compiler/pipeline.js'),
  evaluate: () => require('../dumper/code/evaluate.js') as typeof import('../dumper/code/evaluate.js'),
  render: () => require('../dumper/code/render.js') as typeof import('../dumper/code/render.js'),
};
