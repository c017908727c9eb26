import { fail } from '../support/fault.js';
import type { ExtensionRegistry } from '../extension/extension-registry.js';
import type { ScriptHost } from '../formats/script/configurator.js';
import { Configurator } from './configurator.js';
import type { Extension } from './extension.js';
import { lazy } from './lazy-modules.js';

/** What a TypeScript config file may ask of its build. */
export function scriptHost(build: {
  environment: string | undefined;
  debug: boolean;
  extensions?: ExtensionRegistry;
}): ScriptHost<Configurator> {
  const instanceOf = (type: new () => Extension): Extension =>
    build.extensions?.all.find(({ extension }) => extension instanceof type)?.extension ?? new type();
  return {
    environment: build.environment,
    debug: build.debug,
    configuratorFor: (block, run) => new Configurator(block, run),
    fluentFor(given, location) {
      const { alias, configuration } =
        typeof given === 'function' ? instanceOf(given as new () => Extension) : (given as Extension);
      if (alias === undefined) {
        const hint = 'An ES module has to import the extension of a CommonJS package by its name, not as the default.';
        fail('INVALID_EXTENSION', 'This is no extension.', location, hint);
      }
      if (!configuration)
        fail(
          'INVALID_EXTENSION',
          `Extension "${alias}" has no "configuration" to build on.`,
          location,
          'Use loadFromExtension().',
        );
      return { alias, ...lazy.fluent().fluentConfig(configuration, location) };
    },
  };
}
