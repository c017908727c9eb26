import { BaseExtension } from '../extension/extension.js';
import type { ContainerBuilder } from './container-builder.js';

/** A bundle: turns its blocks of config into services. */
export abstract class Extension extends BaseExtension<ContainerBuilder> {}
