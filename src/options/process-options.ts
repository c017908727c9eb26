import { BuildError } from '../support/fault.js';
import { NOWHERE } from '../support/source-location.js';
import { defaultOf, finalize } from './finalize-options.js';
import { mergeSettings } from './merge-options.js';
import { normalize } from './normalize-options.js';
import { OptionScope, type OptionContext } from './option-scope.js';
import type { Option } from './option.js';
import { leaf, mapSetting, partsOf, toSetting, type Setting } from './setting.js';

export type { OptionContext } from './option-scope.js';

/**
 * Normalises each config, merges them in order and checks the result, each part of which knows where it was written.
 * Throws all the faults in one `BuildError`.
 */
export function traceOptions(tree: Option, configs: readonly unknown[], context: OptionContext): Setting {
  const { spec } = tree;
  const scope = new OptionScope(context);
  const nowhere = { source: context.location ?? NOWHERE };
  let merged: Setting | undefined;
  const blocks = toSetting(configs, nowhere);
  for (const [, block] of partsOf(context.substitute?.(blocks) ?? blocks)) {
    const setting = normalize(spec, block, scope);
    merged = merged ? mergeSettings(spec, merged, setting, scope) : setting;
  }
  if (spec.default === undefined) {
    if (spec.type === 'schema') merged ??= defaultOf(spec, scope) ? undefined : mapSetting([], nowhere);
    else if (spec.type === 'object') merged ??= mapSetting([], nowhere);
  }
  const result = merged ? finalize(spec, merged, scope) : defaultOf(spec, scope);
  if (scope.faults.length > 0) throw new BuildError(scope.faults);
  return result ?? leaf(undefined, { source: 'default' });
}
