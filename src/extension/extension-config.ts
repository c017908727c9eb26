import { envTypesOf, processorTypes } from '../model/env-types.js';
import { OptionUses } from '../model/option-uses.js';
import { ParameterResolver } from '../model/parameter-resolver.js';
import { toPlain } from '../model/plain-value.js';
import type { Registry } from '../model/registry.js';
import { literal, type Value } from '../model/value.js';
import type { OptionContext } from '../options/process-options.js';
import { mapParts, mapSetting, partsOf, toSetting, type Setting } from '../options/setting.js';
import { Faults, type Fault } from '../support/fault.js';
import type { RegisteredExtension } from './extension-registry.js';

export interface ConfigHost {
  readonly registry: Registry;
  readonly projectDir: string;
  warn(warning: Fault): void;
}

/** What an extension was given, kept for `kiln config`. */
export interface LoadedConfig {
  readonly configs: unknown[];
  readonly context: OptionContext;
}

/** The blocks for `load()`, with the parameters as they are now. Fails if one is not defined. */
export function configOf(host: ConfigHost, registered: RegisteredExtension): LoadedConfig {
  const { blocks, location } = registered;
  const expand = expander(host, registered);
  return {
    configs: toPlain(expand({ kind: 'list', items: blocks.map((block) => block.config), location })) as unknown[],
    context: contextOf(host, registered),
  };
}

/**
 * For `prepend()`, which reads blocks as they were written. They are not final yet, so it is `load()` that warns and
 * names services. A parameter that only some `load()` will set stays as it is.
 */
export function prependContextOf(host: ConfigHost, registered: RegisteredExtension): OptionContext {
  const quiet = { ...host, warn: () => undefined };
  const substitute = (blocks: Setting): Setting => {
    const expand = expander(quiet, registered);
    const expanded = (text: string, { source }: Setting): Value | undefined =>
      source === 'default' || !text.includes('%')
        ? undefined
        : new Faults().attempt(() => expand(literal(text, source)));
    const visit = (setting: Setting): Setting => {
      if (setting.kind === 'list') return mapParts(setting, visit);
      if (setting.kind === 'map') {
        const keyOf = (key: string, part: Setting): string => {
          const value = expanded(key, part);
          return value?.kind === 'literal' ? String(value.value) : key;
        };
        return mapSetting(
          partsOf(setting).map(([key, part]) => [keyOf(key, part), visit(part)] as const),
          setting,
        );
      }
      const value = typeof setting.value === 'string' ? expanded(setting.value, setting) : undefined;
      if (!value) return setting;
      const text = value.kind === 'literal' ? value.text : undefined;
      return toSetting(toPlain(value), { source: value.location, keyLocation: setting.keyLocation, text });
    };
    return visit(blocks);
  };
  const uses = Object.assign(new OptionUses(), { paths: host.registry.optionUses.paths });
  const context = contextOf(quiet, registered);
  return {
    ...context,
    expand: (text) => (new Faults().attempt(() => [context.expand!(text)]) ?? [text])[0],
    warn: (warning) => void (warning.code === 'PARAMETER_NOT_FOUND' && host.warn(warning)),
    substitute,
    uses,
  };
}

function contextOf(host: ConfigHost, registered: RegisteredExtension): OptionContext {
  const { extension, location } = registered;
  const expand = expander(host, registered);
  const processors = processorTypes(host.registry.services.values());
  return {
    root: extension.alias,
    envTypes: (expression) => envTypesOf(expression, processors),
    expand: (text) => toPlain(expand(literal(text, location))),
    warn: (warning) => host.warn(warning),
    projectDir: host.projectDir,
    uses: host.registry.optionUses,
    location,
  };
}

function expander(host: ConfigHost, { extension }: RegisteredExtension): (value: Value) => Value {
  const parameters = new ParameterResolver(host.registry.parameters, host.projectDir, (warning) => host.warn(warning));
  return (value) => parameters.expand(value, `The config of "${extension.alias}"`);
}
