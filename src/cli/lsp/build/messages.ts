import type { Maker } from '../../../analysis/source-browser.js';
import type { ExportSite } from '../../../model/code.js';
import type { ConfigAddition, NewAlias, Setting } from '../../../support/config-addition.js';
import type { Fault } from '../../../support/fault.js';
import type { SourceLocation } from '../../../support/source-location.js';

// What the build process tells the language server. All of it is JSON. It holds no argument or parameter of the config, since
// a script may have taken that from the environment.

export interface Findings {
  readonly faults: readonly Fault[];
  /** The rest is missing if the build did not get as far as the passes. */
  readonly warnings?: readonly Fault[];
  /** What only running a module would tell. */
  readonly notes?: readonly Fault[];
  readonly fixes?: readonly ConfigFix[];
}

/** Config to write for the fault or the warning that has this message and location. */
export interface ConfigFix extends Pick<Fault, 'message' | 'location'> {
  readonly title: string;
  readonly additions: readonly ConfigAddition<Setting | NewAlias>[];
}

/** What follows the findings, so as not to delay them. */
export type News = { readonly wiring: Wiring } | { readonly slowWarnings: readonly Fault[] };

export interface Wiring {
  /** False if some of the config failed to load. */
  readonly isWhole: boolean;
  readonly services: readonly ServiceEntry[];
  readonly injections: readonly Injection[];
  readonly parameters: readonly { readonly name: string; readonly location?: SourceLocation }[];
  /** With the types that each gives. */
  readonly processors: readonly { readonly name: string; readonly gives: string; readonly location?: SourceLocation }[];
  readonly lifetimes: readonly string[];
  readonly extensions: readonly ExtensionEntry[];
  /** The files in which something is defined or configured. */
  readonly configFiles: readonly string[];
}

/** A service or an alias. Others refer to it by its position. */
export interface ServiceEntry {
  /** Its id if that is plain text, or else the bare name of its class or type. */
  readonly name: string;
  /** The export that its id stands for. */
  readonly site?: ExportSite;
  readonly location?: SourceLocation;
  readonly aliasOf?: number;
  readonly class?: ExportSite;
  readonly maker?: Maker;
  /** Its class or its factory, as the project's root would write it. */
  readonly madeBy?: string;
  readonly traits: readonly string[];
  readonly tags: readonly string[];
  /** Kiln made it, so no config can name it. */
  readonly isUnnamed?: boolean;
}

/** What one parameter of one service is given. */
export interface Injection {
  readonly name?: string;
  readonly parameter: SourceLocation;
  readonly service: number;
  /** Finishes the sentence "It gets ...", up to the names of `services`. */
  readonly what: string;
  readonly services: readonly number[];
  readonly why?: string;
  readonly writtenAt?: SourceLocation;
}

export interface ExtensionEntry {
  readonly alias: string;
  readonly namespace: string;
  /** Of its class. */
  readonly file?: string;
  readonly options: OptionEntry;
}

export interface OptionEntry {
  readonly type: string;
  readonly notes: readonly string[];
  /** Its default, as JSON. */
  readonly preset?: string;
  readonly choices?: readonly string[];
  readonly singular?: string;
  readonly members?: readonly (readonly [name: string, option: OptionEntry])[];
  readonly item?: OptionEntry;
}
