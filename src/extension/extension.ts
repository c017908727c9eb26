import type { Configuration, OptionValue } from '../options/option-types.js';
import { optionsOf } from '../options/options-of.js';
import type { OptionContext } from '../options/process-options.js';
import { dataOf, type Setting } from '../options/setting.js';
import { sharedTable } from '../support/across-copies.js';
import { callSite } from '../support/call-site.js';
import { envTypesOf, processorTypes } from '../model/env-types.js';
import { fail } from '../support/fault.js';
import type { SourceLocation } from '../support/source-location.js';

/** What each extension that is loading needs to know of its build. */
export const optionContexts = sharedTable<BaseExtension, OptionContext>('optionContexts');

/** What each extension's blocks last merged to. */
export const processedConfigs = sharedTable<BaseExtension, Setting>('processedConfigs');

/** All of the public `Extension` but the type of the builder, which this folder only passes on. */
export abstract class BaseExtension<Builder = unknown> {
  /** Its key in a YAML file. */
  abstract readonly alias: string;
  /** Its XML namespace. By default, `http://example.org/schema/dic/<alias>`. */
  declare readonly namespace?: string;
  /** The path or file URL of an XSD that its XML blocks must satisfy. */
  declare readonly xsd?: string | URL;
  /** Its options, as a tree or a Standard Schema, for `processConfiguration`, schemas and `kiln config`. */
  declare readonly configuration?: Configuration;
  /** Extensions that load before it. A class is registered if need be; an alias must already be. */
  declare readonly requires?: readonly (string | (new () => BaseExtension))[];
  /** The aliases of extensions that load before it, if they are registered. */
  declare readonly after?: readonly string[];
  /** The versions of Kiln that it works with, as npm writes a range. A peer dependency would bring Kiln to production. */
  declare readonly kilnVersions?: string;

  /** Runs before any extension loads, to configure others with `prependExtensionConfig`. May be async. */
  prepend?(builder: Builder): void | Promise<void>;

  /** Gets every block in order, with its parameters replaced, and a builder of its own. May be async. */
  abstract load(configs: unknown[], builder: Builder): void | Promise<void>;

  /** Merges and validates the blocks against `configuration`. */
  protected processConfiguration<Tree extends Configuration>(
    this: { readonly configuration: Tree },
    configs: readonly unknown[],
  ): OptionValue<Tree> {
    const extension = this as unknown as BaseExtension;
    if (!extension.configuration) {
      fail(
        'INVALID_EXTENSION',
        `Extension "${extension.alias}" has no "configuration" to process.`,
        callSite(),
        'Declare one with option.object().',
      );
    }
    return dataOf(processConfigs(extension, configs)) as OptionValue<Tree>;
  }

  /**
   * Where a value that `processConfiguration` returned was written, for a `BuildError` of your own:
   * `locationOf('routes', name, 'controller')`. For a default, where the nearest option above it was.
   */
  protected locationOf(...path: readonly (string | number)[]): SourceLocation | undefined {
    let setting = processedConfigs.get(this);
    let nearest: SourceLocation | undefined;
    for (let depth = 0; setting; depth++) {
      if (setting.source !== 'default') nearest = setting.source;
      const key = path[depth];
      if (key === undefined || setting.kind === 'leaf') break;
      setting = setting.kind === 'list' ? setting.items[Number(key)] : setting.entries.get(String(key));
    }
    return nearest;
  }
}

export function processConfigs(extension: BaseExtension, configs: readonly unknown[]): Setting {
  const context = optionContexts.get(extension) ?? {
    root: extension.alias,
    envTypes: (expression) => envTypesOf(expression, processorTypes([])),
    warn: () => undefined,
  };
  const { traceOptions } = require('../options/process-options.js') as typeof import('../options/process-options.js');
  const traced = traceOptions(optionsOf(extension, context.location)!, configs, context);
  processedConfigs.set(extension, traced);
  return traced;
}

export function namespaceOf({ alias, namespace }: Pick<BaseExtension, 'alias' | 'namespace'>): string {
  return namespace ?? `http://example.org/schema/dic/${alias}`;
}
