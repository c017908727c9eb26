/** A key of a definition that takes a method's name or a word. */
export interface WordSetting {
  readonly key: 'init' | 'dispose' | 'start' | 'stop' | 'lifetime' | 'decorates';
  readonly value: string;
}

/** A property, or an argument by `$name` or by position, that is given a service or a list of services. */
export interface ServiceSetting {
  readonly key: 'properties' | 'arguments';
  readonly name: string;
  /** Ids, as the definition's file has to write them. */
  readonly value: string | readonly string[];
  /** It is given a function that leads to the service. */
  readonly through?: 'closure' | 'factory';
}

export type Setting = WordSetting | ServiceSetting;

/** An alias, to be written after some definition. */
export interface NewAlias {
  readonly key: 'alias';
  readonly id: string;
  readonly target: string;
}

/** One of the lines that a hint gives to choose from. */
export interface OfferedLine {
  /** The definition that it is added to, or after. */
  readonly spec: object;
  readonly setting: Setting | NewAlias;
}

/** One setting that a service's definition lacks. It is plain data, and says nothing of the file's format. */
export interface ConfigAddition<What = Setting> {
  /** Where the definition is, or the scan that found the service. */
  readonly file: string;
  readonly line: number;
  readonly column: number;
  /** For a scanned service: the id for a definition of its own, and the keys of the bindings that it uses. */
  readonly scanned?: { readonly id: string; readonly bindings: readonly string[] };
  readonly setting: What;
}
