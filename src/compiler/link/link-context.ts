import { CONSTANT_TAG, processorTypes, type ProcessorTypes } from '../../model/env-types.js';
import { tagAttribute } from '../../model/service-spec.js';
import type { Value } from '../../model/value.js';
import type { Id } from '../../model/id.js';
import type { Compilation } from '../compilation.js';
import type { PlannedService } from '../plan.js';

/** What all the linking of one build shares. */
export class LinkContext {
  readonly services = new Map<Id, PlannedService>();
  /** Where each alias leads in the end. One in a ring leads to `undefined`. */
  readonly aliasTargets = new Map<Id, Id | undefined>();
  /** The parameters that are emitted once and looked up, by their expanded value. */
  readonly largeParameters = new Map<Value, string>();
  readonly processors: ProcessorTypes;
  readonly constantNames = new Set<string>();

  constructor(readonly compilation: Compilation) {
    const { services } = compilation.registry;
    this.processors = processorTypes(services.values());
    for (const { tags } of services.values()) {
      for (const tag of tags) if (tag.name === CONSTANT_TAG) this.constantNames.add(String(tagAttribute(tag, 'as')));
    }
  }
}
