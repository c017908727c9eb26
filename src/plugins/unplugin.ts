type Unplugin = typeof import('unplugin', { with: { 'resolution-mode': 'import' } });

export const PLUGIN_NAME = 'kiln';

/** It is an ES module, which every Node that Kiln supports can require. */
export function unplugin(): Unplugin {
  return require('unplugin') as Unplugin;
}
