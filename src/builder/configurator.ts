import type { PassOptions } from '../compiler/user-passes.js';
import { BaseConfigurator } from '../formats/script/configurator.js';
import { callSite } from '../support/call-site.js';
import type { CompilerPass } from './compiler-pass.js';
import type { ContainerBuilder } from './container-builder.js';
import type { Extension } from './extension.js';

/** The `config` of a TypeScript config file. Its services are private unless they say otherwise. */
export class Configurator extends BaseConfigurator {
  registerExtension(extension: Extension): this {
    return this.#onBuilder((builder) => builder.registerExtension(extension));
  }

  addCompilerPass(pass: CompilerPass, options?: PassOptions): this {
    return this.#onBuilder((builder) => builder.addCompilerPass(pass, options));
  }

  #onBuilder(run: (builder: ContainerBuilder) => unknown): this {
    return this.addBuilderCall({ run, location: callSite() });
  }
}

export type ConfigFunction = (config: Configurator) => unknown;

/** The default export of a TypeScript or JavaScript config file. The function may be async. */
export function defineConfig(configure: ConfigFunction): ConfigFunction {
  return configure;
}
