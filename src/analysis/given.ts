import type { Scalar } from '../model/value.js';
import type { SourceLocation } from '../support/source-location.js';
import type { TypeInfo } from './type-info.js';

export type DataKind = 'string' | 'number' | 'boolean' | 'list' | 'map';

/** All that a build can know of a value that config gives to code. */
export type Given = GivenShape & {
  /** As a message names it: `the text "80"`. */
  readonly shown: string;
  readonly location: SourceLocation;
  /** The `%env()%` that it is. */
  readonly env?: string;
};

export type GivenShape =
  | { readonly kind: 'unknown' }
  | { readonly kind: 'scalar'; readonly value: Scalar }
  /** Data of one of these kinds, known only at run time. */
  | { readonly kind: 'data'; readonly kinds: readonly DataKind[] }
  | { readonly kind: 'list'; readonly items: readonly Given[] }
  | GivenObject
  | { readonly kind: 'typed'; readonly type: TypeInfo; readonly absent?: 'null' | 'undefined' }
  | { readonly kind: 'function'; readonly result?: Given }
  /** The array, map or record that its receiver asked for. */
  | { readonly kind: 'items'; readonly items: readonly Given[] }
  /** A lazy collection with these members. */
  | { readonly kind: 'holder'; readonly members: readonly string[]; readonly items: readonly Given[] }
  /** Whichever a switch chooses. */
  | { readonly kind: 'oneOf'; readonly options: readonly Given[] }
  | { readonly kind: 'someObject' };

export interface GivenObject {
  readonly kind: 'object';
  readonly entries: ReadonlyMap<string, Given>;
  /** It has all that its receiver reads, which may be less than the receiver's type. */
  readonly mayLack?: boolean;
  /** It is a parameter's, whose other users may read other keys. */
  readonly mayExceed?: boolean;
}
