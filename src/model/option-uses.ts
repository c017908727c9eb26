import type { CodeRef, ReferenceValue } from './value.js';

/** An `option.service()` with the service that it names. */
export interface ServiceOption {
  /** The option's path: `mailer.logger`. */
  readonly path: string;
  readonly reference: ReferenceValue;
  readonly type?: CodeRef;
  /** No file set it, so the service has to exist only if something needs it. */
  readonly isDefault: boolean;
}

/** What processed options leave for the compiler. */
export class OptionUses {
  readonly services: ServiceOption[] = [];
  /** Absolute paths that were written as relative ones, and so have to move with the project. */
  readonly paths = new Set<string>();
}
