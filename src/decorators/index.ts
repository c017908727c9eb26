// Programs rely on this entry to load reflect-metadata. `kiln-di-runtime/decorators` is the same without it.
import 'reflect-metadata';

export * from './decorators.js';
