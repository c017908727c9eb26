import { Placeholder } from '../model/wire.js';
import { setOwn } from '../runtime/plain-data.js';
import { unescaped } from './option-placeholders.js';
import { atKey, type OptionScope } from './option-scope.js';
import type { OptionSpec } from './option-spec.js';
import { dataOf, partsOf, type Setting } from './setting.js';

/**
 * Runs an option's own tests on its merged value. A test is written for real values, so one that reads a placeholder
 * inside a list, map or object cannot give a true answer: that placeholder is refused. Those it leaves alone are fine.
 */
export function runValidators(spec: OptionSpec, setting: Setting, scope: OptionScope): Setting {
  for (const { test, expected } of spec.validators) {
    const outcome = scope.guard(setting, () => {
      const read: Setting[] = [];
      let passes = false;
      try {
        passes = test(viewOf(setting, read) as never);
      } catch (error) {
        if (read.length === 0) throw error;
      }
      if (read[0]) {
        const shown = JSON.stringify(dataOf(read[0]));
        const message = `Option ${scope.name} is checked to be ${expected} while the container is built, so it cannot hold ${shown}.`;
        return scope.refuse('STATIC_OPTION', message, read[0], 'Write the value itself.');
      }
      if ('then' in Object(passes)) throw new Error('its validator is async, and has to answer at once.');
      if (passes) return setting;
      if (setting.kind === 'leaf') return scope.mustBe(expected, setting);
      return scope.refuse('INVALID_OPTION', `Option ${scope.name} must be ${expected}.`, atKey(setting));
    });
    if (outcome !== setting) return outcome;
  }
  return setting;
}

/** The data as a service will get it. Reading a placeholder throws, and adds it to `read`. */
function viewOf(setting: Setting, read: Setting[]): unknown {
  if (setting.kind === 'leaf') return unescaped(setting.value);
  const view = setting.kind === 'list' ? [] : {};
  for (const [key, part] of partsOf(setting)) {
    if (part.kind === 'leaf' && part.value instanceof Placeholder) {
      const get = (): never => {
        read.push(part);
        throw new Error('This value is known only at run time.');
      };
      Object.defineProperty(view, key, { enumerable: true, get });
    } else setOwn(view, key, viewOf(part, read));
  }
  return view;
}
