import type * as Unplugin from 'unplugin' with { 'resolution-mode': 'import' };

export const PLUGIN_NAME = 'kiln';

/** It is an ES module, which every Node that Kiln supports can require. */
export function unplugin(): typeof Unplugin {
  return require('unplugin') as typeof Unplugin;
}
