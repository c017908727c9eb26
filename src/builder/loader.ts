import type { BaseLoader } from '../loader/loader.js';
import type { Configurator } from './configurator.js';

/** A file format of your own. */
export type Loader = BaseLoader<Configurator>;
