import type { ServiceId } from '../runtime/service-id.js';

export type MarksKey = 'kiln:marks';

export interface CollectionOptions {
  /** The tag attribute that gives each service its key. */
  readonly indexBy?: string;
  readonly exclude?: readonly ServiceId[];
}

export interface DecoratesOptions {
  /** A higher one is closer to the original. */
  readonly priority?: number;
  readonly onInvalid?: 'exception' | 'ignore' | 'null';
}

/** What a parameter is to be given. */
export type Injected =
  | { readonly kind: 'service'; readonly id: ServiceId; readonly optional: boolean }
  | { readonly kind: 'placeholder'; readonly text: string }
  | ({ readonly kind: 'iterator' | 'locator'; readonly tag: string } & CollectionOptions);

/** What one decorator said. Plain data: decorators run in production too, where nothing reads it. */
export type Mark =
  | { readonly kind: 'inject'; readonly parameter: number | string; readonly injected: Injected }
  | { readonly kind: 'tag'; readonly name: string; readonly attributes: Readonly<Record<string, unknown>> }
  | { readonly kind: 'alias'; readonly id: ServiceId; readonly public: boolean }
  | ({ readonly kind: 'decorates'; readonly id: ServiceId } & DecoratesOptions)
  | { readonly kind: 'lifetime'; readonly lifetime: string }
  | { readonly kind: 'when'; readonly environments: readonly string[] }
  | { readonly kind: 'exclude' }
  | { readonly kind: 'required' }
  | { readonly kind: 'custom'; readonly decorator: object; readonly args: readonly unknown[] };
