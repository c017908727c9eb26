import type { ServiceId } from '../runtime/service-id.js';
import type { ScopeLevels } from './lifetime.js';
import type { AliasSpec, Defaults, ParameterSpec, ServiceSpec, TypeRule } from './service-spec.js';
import type { Fault } from '../support/fault.js';
import type { SourceFile } from '../support/source-location.js';
import type { Located, Value } from './value.js';

/** What one file says, in any format, with nothing applied or resolved. */
export interface Declarations extends Block {
  readonly file: string;
  readonly whens: WhenBlock[];
  /** In file order, without their markers. Collected only on request. */
  readonly comments: Comment[];
  /** What the format allows, but its author is unlikely to have meant. */
  readonly warnings: Fault[];
}

/** Applied in the order of these members, whatever their order in the file. */
export interface Block {
  /** Only code can say these: they register extensions and passes. */
  builderCalls?: BuilderCall[];
  /** The top-level key `extensions`. */
  readonly registrations: Registration[];
  /** The top-level key `scopes`. */
  readonly scopes: ScopeLevels[];
  readonly imports: ImportDeclaration[];
  readonly parameters: ParameterDeclaration[];
  readonly extensions: ExtensionBlock[];
  defaults?: Defaults;
  readonly instanceof: TypeRule[];
  readonly services: ServiceDeclaration[];
}

export interface BuilderCall extends Located {
  /** The builder made this call, and is all that knows its own type. */
  run(builder: unknown): unknown;
}

/** A package's name, or a code reference to an extension or its class. */
export interface Registration extends Located {
  readonly reference: string;
}

export interface WhenBlock extends Block, Located {
  readonly environment: string;
}

export interface Comment extends Located {
  readonly text: string;
}

export interface ImportDeclaration extends Located {
  readonly resource: string;
  readonly type?: string;
  readonly ignoreErrors?: boolean | 'not_found';
}

export interface ParameterDeclaration extends ParameterSpec {
  readonly name: string;
}

/** A `resource`'s id is only a label. */
export type ServiceDeclaration =
  | { readonly kind: 'service'; readonly id: ServiceId; readonly spec: ServiceSpec }
  | { readonly kind: 'alias'; readonly id: ServiceId; readonly alias: AliasSpec }
  | {
      readonly kind: 'resource';
      readonly id: string;
      readonly resource: string;
      readonly exclude: readonly string[];
      /** Patterns such as `make*`. The exported functions whose names match one are registered as factories. */
      readonly factories?: readonly string[];
      readonly spec: ServiceSpec;
    };

/** YAML and TypeScript name the extension by alias, XML by namespace. In `config`, `@` means nothing. */
export interface ExtensionBlock extends Located {
  readonly target: { readonly alias: string } | { readonly namespace: string };
  readonly config: Value;
  readonly xml?: XmlFragment;
}

/** An extension's element as it stands in its file, for checking against the extension's XSD. */
export interface XmlFragment {
  readonly source: SourceFile;
  /** Offsets of its first `<` and just past its last `>`. */
  readonly start: number;
  readonly end: number;
  /** The namespaces that its ancestors declare and it does not, by prefix; `''` is the default one. */
  readonly inheritedNamespaces: ReadonlyMap<string, string>;
}

export interface ParseOptions {
  readonly comments?: boolean;
}

export function newBlock(): Block {
  return { registrations: [], scopes: [], imports: [], parameters: [], extensions: [], instanceof: [], services: [] };
}

export function newDeclarations(file: string): Declarations {
  return { file, ...newBlock(), whens: [], comments: [], warnings: [] };
}
