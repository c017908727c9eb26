import type { Configurator } from './configurator.js';

export type ConfigFunction = (config: Configurator) => unknown;

/** The default export of a TypeScript or JavaScript config file. The function may be async. */
export function defineConfig(configure: ConfigFunction): ConfigFunction {
  return configure;
}
