/** The parts of Kiln that only a build needs, so that importing the package and starting from a cache stay quick. */
export const lazy = {
  reflection: () => require('../execution/reflection.js') as typeof import('../execution/reflection.js'),
  ids: () => require('../execution/ids.js') as typeof import('../execution/ids.js'),
  typeAtCall: () => require('../execution/type-at-call.js') as typeof import('../execution/type-at-call.js'),
  filesUsed: () => require('./files-used.js') as typeof import('./files-used.js'),
  formats: () => require('../loader/formats.js') as typeof import('../loader/formats.js'),
  loader: () => require('../loader/file-loader.js') as typeof import('../loader/file-loader.js'),
  fluent: () => require('../options/fluent-config.js') as typeof import('../options/fluent-config.js'),
  extensions: () => require('../extension/load-extensions.js') as typeof import('../extension/load-extensions.js'),
  pipeline: () => require('../compiler/pipeline.js') as typeof import('../compiler/pipeline.js'),
  serviceInspector: () => require('./service-inspector.js') as typeof import('./service-inspector.js'),
  evaluate: () => require('../codegen/evaluate.js') as typeof import('../codegen/evaluate.js'),
  bundleCode: () => require('./bundle-code.js') as typeof import('./bundle-code.js'),
  render: () => require('../codegen/render.js') as typeof import('../codegen/render.js'),
};
