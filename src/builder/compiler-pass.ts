import type { BasePass } from '../compiler/user-passes.js';
import type { ContainerBuilder } from './container-builder.js';

/** Reads and changes the definitions of a whole container. */
export type CompilerPass = BasePass<ContainerBuilder>;
