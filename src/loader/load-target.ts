import type { BuilderCall, ExtensionBlock } from '../definition/declarations.js';
import type { Fault } from '../definition/fault.js';
import type { Registry } from '../definition/registry.js';
import type { Resource } from '../definition/resource.js';
import type { Reflection } from '../reflection/reflection.js';
import type { Formats } from './formats.js';

/** The builder, as the loader sees it. */
export interface LoadTarget {
  readonly registry: Registry;
  readonly formats: Formats;
  readonly projectDir: string;
  readonly environment: string | undefined;
  reflection(): Reflection;
  track(resource: Resource): void;
  warn(warning: Fault): void;
  addExtensionBlock(block: ExtensionBlock): void;
  callBuilder(call: BuilderCall): void;
}
