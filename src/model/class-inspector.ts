import type { Class } from '../runtime/service-id.js';
import type { CodeRef } from './value.js';

/** Answers a definition's questions about its class, whether the class was imported or only read. */
export interface ClassInspector {
  nameOf(code: CodeRef): string | undefined;
  /** The absolute path of the file that declares the class. */
  fileOf(code: CodeRef): string | undefined;
  /** The keys of the class and of all that it extends and implements, its own first. */
  typesOf(code: CodeRef): readonly string[];
  importClass(code: CodeRef): Promise<Class | undefined>;
}
