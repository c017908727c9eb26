import type { ContainerBuilder } from '../../../builder/container-builder.js';
import { creatorOf } from '../../../compiler/arguments/creators.js';
import type { Compilation } from '../../../compiler/compilation.js';
import { lifetimeWordOf } from '../../../compiler/graph/assign-lifetimes.js';
import type { Compiled } from '../../../compiler/pipeline.js';
import { ENV_PROCESSOR_TAG, processorTypes } from '../../../model/env-types.js';
import { exportedNameOf, type Id } from '../../../model/id.js';
import { LIFETIME_WORDS } from '../../../model/lifetime.js';
import { tagAttribute, type AliasSpec, type ServiceSpec } from '../../../model/service-spec.js';
import { portableLocation } from '../../../support/source-location.js';
import { extensionEntries } from './extension-entries.js';
import { injectionsOf } from './injections.js';
import type { ServiceEntry, Wiring } from './messages.js';

const SHOWN_FLAGS = ['public', 'abstract', 'synthetic', 'lazy', 'async', 'fallback', 'internal', 'deprecated'] as const;

/** Turns a build into what an editor needs to know of it. */
export class WiringReader {
  /** As they were loaded, since the passes take away what is unused. */
  readonly #loaded: readonly (readonly [Id, ServiceSpec | AliasSpec])[];

  constructor(private readonly builder: ContainerBuilder) {
    const { services, aliases } = builder.build.registry;
    this.#loaded = [...services, ...aliases];
  }

  read(compiled: Compiled | undefined): Wiring {
    const { build } = this.builder;
    const { registry } = build;
    const compilation = compiled?.compilation;
    const removed = Array.from(compilation?.removed ?? [], ([id, { spec }]) => [id, spec] as const);
    const all = new Map([...this.#loaded, ...removed, ...registry.services, ...registry.aliases]);
    const positions = new Map([...all.keys()].map((id, at) => [id, at]));
    const services = [...all].filter((entry): entry is [Id, ServiceSpec] => !('target' in entry[1]));
    const lifetimes = new Map(
      compiled?.plan.services.map((each) => [each.id, lifetimeWordOf(each, compiled.plan.levels)]),
    );
    const firstPlaces = new Map(this.#loaded.map(([id, { location }]) => [id, location]));

    const entryOf = ([id, spec]: [Id, ServiceSpec | AliasSpec]): ServiceEntry => {
      const named = {
        name: registry.bareNameOf(id) ?? exportedNameOf(id),
        site:
          typeof id === 'string'
            ? registry.typeIdOf(id)?.parameter
              ? undefined
              : registry.typeIdOf(id)?.site
            : id.site,
        location: portableLocation(firstPlaces.get(id) ?? spec.location),
      };
      if (!('target' in spec)) return { ...named, ...describe(spec, lifetimes.get(id), compilation) };
      const target = compilation?.ids.resolveQuietly(spec.target) ?? registry.identify(spec.target.id);
      return { ...named, aliasOf: positions.get(target), traits: spec.public ? ['public'] : [], tags: [] };
    };
    const specs = services.map(([, spec]) => spec);
    const prefixes = specs.flatMap(({ tags }) => tags.filter(({ name }) => name === ENV_PROCESSOR_TAG));
    const blocks = build.extensions.all.flatMap((each) => [each, ...each.blocks]);
    const written = [...all.values(), ...registry.discarded, ...registry.parameters.values(), ...blocks];
    return {
      isWhole: compiled !== undefined,
      services: [...all].map(entryOf),
      injections: compilation ? injectionsOf(compilation, services, positions) : [],
      parameters: [
        { name: 'kernel.project_dir' },
        ...Array.from(registry.parameters, ([name, { location }]) => ({ name, location: portableLocation(location) })),
      ],
      processors: Array.from(processorTypes(specs), ([name, types]) => ({
        name,
        gives: types.join(' or '),
        location: portableLocation(prefixes.find((tag) => tagAttribute(tag, 'prefix') === name)?.location),
      })),
      lifetimes: [...LIFETIME_WORDS, ...(compiled?.plan.levels ?? [])],
      extensions: extensionEntries(build),
      configFiles: [...new Set(written.map(({ location }) => location.file))].filter(Boolean),
    };
  }
}

function describe(
  spec: ServiceSpec,
  lifetime: string | undefined,
  compilation: Compilation | undefined,
): Omit<ServiceEntry, 'name'> {
  const type = compilation?.code.of(spec.class);
  const { code, member } = compilation ? creatorOf(compilation, spec) : {};
  const shown = type ?? code;
  const traits = [
    spec.switch ? 'switch' : (lifetime ?? spec.lifetime ?? 'singleton'),
    ...SHOWN_FLAGS.filter((flag) => spec[flag]),
    spec.if && 'conditional',
    spec.extension !== undefined && `from the extension ${spec.extension}`,
    compilation && !lifetime && !spec.abstract && 'unused',
  ];
  return {
    class: type?.site ?? spec.declaredType?.site,
    maker: code?.site && { site: code.site, member },
    madeBy: shown ? compilation!.ids.spell(shown) : spec.declaredType?.reference,
    traits: traits.filter((each) => typeof each === 'string'),
    tags: spec.tags.map(({ name }) => name),
    isUnnamed: spec.origin === 'inline' || undefined,
  };
}
