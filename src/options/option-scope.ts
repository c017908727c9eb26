import { BuildError, messageOf, type Fault } from '../support/fault.js';
import type { OptionUses } from '../model/option-uses.js';
import type { EnvType } from '../model/placeholder-text.js';
import { NOWHERE, type SourceLocation } from '../support/source-location.js';
import { Reference, Wire } from '../model/wire.js';
import { refused, type Place, type Setting } from './setting.js';

export interface OptionContext {
  /** The first word of every path: the extension's alias. */
  readonly root: string;
  /** What `int:PORT` may give. */
  envTypes(expression: string): readonly EnvType[];
  warn(fault: Fault): void;
  /** Substitutes the parameters in a default. Without it they stay text, which only a string can be. */
  readonly expand?: (text: string) => unknown;
  /** Substitutes the parameters in blocks that still have them, as those that `prepend()` reads do. */
  readonly substitute?: (blocks: Setting) => Setting;
  readonly projectDir?: string;
  readonly uses?: OptionUses;
  /** For faults that no written value accounts for. */
  readonly location?: SourceLocation;
}

interface OptionFault extends Fault {
  /** Of the option; for a key that is unknown, missing or repeated, of the option that holds it. */
  readonly path: string;
}

/** What an option takes from those that hold it. */
interface Above {
  readonly isStatic?: boolean;
  /** It is in a section that is switched off. */
  readonly isOff?: boolean;
  /** Where the default that it is a part of was declared. */
  readonly defaultAt?: SourceLocation;
}

/** One option's position in a tree that is being processed. */
export class OptionScope {
  constructor(
    readonly context: OptionContext,
    readonly faults: OptionFault[] = [],
    readonly path: string = context.root,
    readonly above: Above = {},
  ) {}

  /** An option above this one is static. */
  get underStatic(): boolean {
    return this.above.isStatic === true;
  }

  /** How messages name the option. */
  get name(): string {
    return JSON.stringify(this.path);
  }

  child(key: string, parent: { readonly static?: 'keys' | 'all' }): OptionScope {
    const isStatic = this.underStatic || parent.static === 'all';
    return new OptionScope(this.context, this.faults, `${this.path}.${key}`, { ...this.above, isStatic });
  }

  within(above: Above): OptionScope {
    return new OptionScope(this.context, this.faults, this.path, { ...this.above, ...above });
  }

  /** Where a value was written, even if that is in the extension. Relative paths start from there. */
  originOf({ source }: Place): SourceLocation {
    return (source === 'default' ? this.above.defaultAt : source) ?? NOWHERE;
  }

  warn(code: string, message: string, place: Place, hint?: string): void {
    const warning: OptionFault = {
      code,
      message,
      location: this.locate(place),
      path: this.path,
      ...(hint && { hint }),
    };
    this.context.warn(warning);
  }

  locate({ source }: Place): SourceLocation | undefined {
    return source === 'default' || !source.file ? this.context.location : source;
  }

  /** Reports a fault, and returns what stands in for the value. */
  refuse(code: string, message: string, place: Place, hint?: string, cause?: unknown): Setting {
    const note = place.source === 'default' ? 'This is the default that the extension declares.' : undefined;
    const location = this.locate(place);
    this.faults.push({ code, message, location, hint: hint ?? note, path: this.path, ...(cause ? { cause } : {}) });
    return refused(place);
  }

  mustBe(expected: string, setting: Setting, hint?: string): Setting {
    const message = `Option ${this.name} must be ${expected}, but is ${describeSetting(setting)}.`;
    return this.refuse('INVALID_OPTION', message, setting, hint);
  }

  /** Runs code that is not ours, and reports what it throws at the value that it was given. */
  guard(place: Place, work: () => Setting): Setting {
    try {
      return work();
    } catch (error) {
      const known = error instanceof BuildError ? error.found[0] : undefined;
      const message = `Option ${this.name} is not valid: ${known?.message ?? messageOf(error)}`;
      return this.refuse(known?.code ?? 'INVALID_OPTION', message, place, known?.hint, known ? undefined : error);
    }
  }
}

/** Points at the key of a value, where it has one. */
export function atKey(place: Place): Place {
  return { source: place.keyLocation ?? place.source };
}

const LONGEST_SHOWN = 80;

function describeSetting(setting: Setting): string {
  if (setting.kind === 'list') return `a list of ${setting.items.length}`;
  if (setting.kind === 'map') return `a map of ${setting.entries.size}`;
  const { value } = setting;
  if (value instanceof Reference) return 'a reference to a service';
  if (value instanceof Wire)
    return value.node.kind === 'constant' ? 'a constant' : 'a value that the container supplies';
  if (typeof value === 'string') {
    return JSON.stringify(value.length > LONGEST_SHOWN ? `${value.slice(0, LONGEST_SHOWN)}...` : value);
  }
  if (typeof value === 'number' || typeof value === 'boolean') return String(value);
  if (value === null) return 'null';
  return typeof value === 'object' ? 'an object' : `a ${typeof value}`;
}
