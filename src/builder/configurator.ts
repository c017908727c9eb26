import type { PassOptions } from '../compiler/user-passes.js';
import { BaseConfigurator } from '../formats/script/configurator.js';
import { sharedTable } from '../support/across-copies.js';
import { callSite } from '../support/call-site.js';
import type { CompilerPass } from './compiler-pass.js';
import type { ContainerBuilder } from './container-builder.js';
import type { Extension } from './extension.js';

/** The `config` of a TypeScript config file. Its services are private unless they say otherwise. */
export class Configurator extends BaseConfigurator {
  /** Text is as under `extensions` in YAML: the name of a package, or a code reference. */
  registerExtension(extension: Extension | string): this {
    if (typeof extension === 'string') return this.addRegistration({ reference: extension, location: callSite() });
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

const definedConfigs = sharedTable<object, true>('definedConfigs');

/** The default export of a TypeScript or JavaScript config file. The function may be async. */
export function defineConfig(configure: ConfigFunction): ConfigFunction {
  if (typeof configure === 'function') definedConfigs.set(configure, true);
  return configure;
}

/** As against a function that makes a builder, which is what a `kiln.config.ts` exports. */
export function isServicesFunction(exported: unknown): boolean {
  return definedConfigs.has(exported as object);
}
