import type { BuilderCall, ExtensionBlock } from '../model/declarations.js';
import type { Fault } from '../support/fault.js';
import type { Files } from '../support/files.js';
import type { Registry } from '../model/registry.js';
import type { Resource } from '../support/resource.js';
import type { Reflection } from '../execution/reflection.js';
import type { SourceLocation } from '../support/source-location.js';
import type { Formats } from './formats.js';

/** The builder, as the loader sees it. */
export interface LoadTarget {
  readonly registry: Registry;
  readonly files: Files;
  readonly formats: Formats;
  readonly projectDir: string;
  readonly environment: string | undefined;
  reflection(): Reflection;
  track(resource: Resource): void;
  warn(warning: Fault): void;
  hasExtension(alias: string): boolean;
  /** Registers what a file lists under `extensions`. */
  addExtension(extension: unknown, location: SourceLocation): void;
  addExtensionBlock(block: ExtensionBlock): void;
  callBuilder(call: BuilderCall): void;
}
