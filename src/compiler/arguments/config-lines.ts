import path from 'node:path';
import { yamlText } from '../../formats/editing/print-setting.js';
import type { Id } from '../../model/id.js';
import type { ServiceSpec } from '../../model/service-spec.js';
import { dottedPath } from '../../support/relative-specifier.js';
import type { Compilation } from '../compilation.js';
import { isOffered } from './ownership.js';

/** Spells ids and settings as the user has to write them for one service. */
export class ConfigLines {
  constructor(
    private readonly compilation: Compilation,
    private readonly id: Id,
    private readonly spec: ServiceSpec,
  ) {}

  /** YAML to paste. A scanned service has no definition of its own to add `setting` to. */
  withSetting(setting: string): string {
    const { id, spec } = this;
    if (spec.origin !== 'scan') return setting;
    const flags = `${spec.autowire ? 'autowire: true, ' : ''}${spec.public ? 'public: true, ' : ''}`;
    const definition = `${yamlText(this.spell(id))}: { ${flags}${setting} }`;
    const bound = spec.bindings.length + this.compilation.bindings.keysUsedBy(spec).length;
    const hasSettings = bound + spec.tags.length + spec.calls.length > 0 || spec.lifetime || spec.lazy;
    return hasSettings
      ? `${definition}\nThat replaces the scanned definition, so repeat what else the scan sets.`
      : definition;
  }

  spell(id: Id): string {
    return typeof id === 'string' ? id : this.fromFile(this.compilation.ids.spell(id), id);
  }

  /** In a value, "@@" starts text, so the class of a scoped package goes by its name if it can. */
  spellInValue(id: Id): string {
    const { ids } = this.compilation;
    return this.spell(id).startsWith('@') && !ids.hasNamesake(id) ? ids.nameOf(id) : this.spell(id);
  }

  /** Where the user can write a line about `target`: the service's own file, unless that is a bundle's. */
  fileFor(target: Id): string {
    return this.definitionNear(target)?.location.file ?? path.join(this.compilation.input.projectDir, 'services.yaml');
  }

  /** A definition in that file. */
  definitionNear(target: Id): ServiceSpec | undefined {
    const { compilation, spec } = this;
    const { services } = compilation.registry;
    return isOffered(spec)
      ? [services.get(target) ?? spec, ...services.values()].find((each) => !isOffered(each))
      : spec;
  }

  /** Respells a reference from the project's root as the user's file has to write it. */
  fromFile(reference: string, target: Id): string {
    const file = this.fileFor(target);
    if (!file || !(reference.startsWith('.') || path.isAbsolute(reference))) return reference;
    return dottedPath(path.dirname(file), path.resolve(this.compilation.input.projectDir, reference));
  }
}
