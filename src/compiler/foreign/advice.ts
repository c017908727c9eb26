import { isXml, printSetting } from '../../formats/editing/print-setting.js';
import { quote, type Id } from '../../model/id.js';
import type { ServiceSpec } from '../../model/service-spec.js';
import type { ConfigAddition, ServiceSetting, Setting } from '../../support/config-addition.js';
import { formatLocation } from '../../support/fault-report.js';
import { isCode } from '../../support/file-kinds.js';
import { ConfigLines } from '../arguments/config-lines.js';
import { isOffered } from '../arguments/ownership.js';
import type { Compilation } from '../compilation.js';
import type { PlannedService } from '../plan.js';
import { isList, type Given } from './token-uses.js';

/** Tells the user what to add to the definition of one service. */
export class Advice {
  /** In quotes. */
  readonly name: string;
  readonly #id: Id;
  readonly #spec: ServiceSpec;
  readonly #lines: ConfigLines;

  /** A service that the compiler has copied or moved is spoken of as it was written. */
  constructor(
    private readonly compilation: Compilation,
    private readonly service: Pick<PlannedService, 'id' | 'spec'>,
  ) {
    const { registry, copies, formerIds, ids } = compilation;
    const original = copies.get(service.spec) ?? service.id;
    this.#spec = registry.services.get(original) ?? service.spec;
    this.#id = formerIds.get(this.#spec) ?? original;
    this.#lines = new ConfigLines(compilation, this.#id, this.#spec);
    this.name = quote(ids.nameOf(this.#id));
  }

  /** With nothing given, the setting has a blank for the user to fill. */
  giving(key: ServiceSetting['key'], name: string, given: Given = '<id>'): ServiceSetting {
    const spell = (id: Id): string => this.#lines.spellInValue(id);
    return { key, name, value: isList(given) ? given.map(spell) : spell(given) };
  }

  /** `opening` starts a sentence that ends with the line to paste. */
  hint(opening: string, setting: Setting): string {
    const { location, origin } = this.#spec;
    const place = location.file ? ` at ${formatLocation(location, this.compilation.input.projectDir)}` : '';
    const line = printSetting(location.file, setting);
    if (origin !== 'scan') return `${opening}, add to the definition${place}:\n  ${line}`;
    if (!isCode(location.file) && !isXml(location.file))
      return `${opening}, add after the scan${place}:\n  ${this.#lines.withSetting(line)}`;
    return `${opening}, define ${quote(this.#lines.spell(this.#id))} after the scan${place}, with the scan's settings and:\n  ${line}`;
  }

  /** Nothing for a definition that no file of the user's holds, or that stands inside another. */
  addition(setting: Setting): ConfigAddition | undefined {
    const { location, origin } = this.#spec;
    if (!location.file || origin === 'inline' || isOffered(this.#spec)) return undefined;
    const { file, line, column } = location;
    if (origin !== 'scan') return { file, line, column, setting };
    const bindings = [this.#spec, this.service.spec].flatMap((spec) => this.compilation.bindings.keysUsedBy(spec));
    return {
      file,
      line,
      column,
      setting,
      scanned: { id: this.#lines.spell(this.#id), bindings: [...new Set(bindings)] },
    };
  }
}

/** A fix has to be whole, or its warning would stay. */
export function fixOf(additions: readonly (ConfigAddition | undefined)[]): ConfigAddition[] | undefined {
  return additions.every((each) => each !== undefined) ? [...additions] : undefined;
}

/** The last line of a hint whose cause is in a class that several services have, or extend. */
export function alsoFor(advices: readonly Advice[]): string {
  const others = [...new Set(advices.map(({ name }) => name))].slice(1);
  if (others.length === 0) return '';
  return `\nThe same holds for ${others.length > 3 ? `${others.length} other services` : others.join(', ')}.`;
}
