// What each decorator says, as plain data. The decorators record it when they run, and a build that reads them from
// source calls the same functions.
import type { ServiceId } from '../runtime/service-id.js';
import type { CollectionOptions, DecoratesOptions, Injected, Mark } from './mark.js';

export const injections = {
  Inject: (id: ServiceId, options: { readonly optional?: boolean } = {}): Injected => ({
    kind: 'service',
    id,
    optional: options.optional ?? false,
  }),
  InjectParameter: (name: string): Injected => ({ kind: 'placeholder', text: `%${name}%` }),
  InjectEnv: (expression: string): Injected => ({ kind: 'placeholder', text: `%env(${expression})%` }),
  InjectIterator: (tag: string, options: CollectionOptions = {}): Injected => ({ ...options, kind: 'iterator', tag }),
  InjectLocator: (tag: string, options: CollectionOptions = {}): Injected => ({ ...options, kind: 'locator', tag }),
};

export const marks = {
  Arguments: (byName: Readonly<Record<string, { readonly injected: Injected }>>): Mark[] =>
    Object.entries(byName).map(([parameter, { injected }]) => ({ kind: 'inject', parameter, injected })),
  Required: (): Mark[] => [{ kind: 'required' }],
  Tag: (name: string, attributes: Readonly<Record<string, unknown>> = {}): Mark[] => [
    { kind: 'tag', name, attributes },
  ],
  Alias: (id: ServiceId, options: { readonly public?: boolean } = {}): Mark[] => [
    { kind: 'alias', id, public: options.public ?? false },
  ],
  Decorates: (id: ServiceId, options: DecoratesOptions = {}): Mark[] => [{ ...options, kind: 'decorates', id }],
  Lifetime: (lifetime: string): Mark[] => [{ kind: 'lifetime', lifetime }],
  When: (...environments: string[]): Mark[] => [{ kind: 'when', environments }],
  Exclude: (): Mark[] => [{ kind: 'exclude' }],
};
