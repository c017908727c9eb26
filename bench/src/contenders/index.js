import awilix from './awilix.js';
import deepkit from './deepkit.js';
import handWritten from './hand-written.js';
import inferdi from './inferdi.js';
import inversify from './inversify.js';
import kiln from './kiln.js';
import nestjs from './nestjs.js';
import nodeDependencyInjection from './node-dependency-injection.js';
import tsyringe from './tsyringe.js';
import typedInject from './typed-inject.js';

/**
 * A contender has:
 * - `label`, and the `package` whose version is reported;
 * - `keys`: what it can look services up by, `id` or `class`, its fastest first;
 * - `wiring(graph, words)`: the imports and lines of a module that declares `createContainer()`;
 * - `get(container, key)`, and where it has scopes `open(container)`, `getScoped(scope, key)` and `close(scope)`;
 * - `openTenant(container)`, if it has scopes that `open` can open others in;
 * - optionally `getFirst` and `getTransient`, where those differ from `get`; `getAllScoped`, if it has no keys for
 *   scoped services; and `awaits`: the lifetimes that it can only give as a promise.
 */
export const CONTENDERS = {
  hand: handWritten,
  ...kiln,
  inferdi,
  inversify,
  awilix,
  tsyringe,
  'typed-inject': typedInject,
  deepkit,
  nestjs,
  ndi: nodeDependencyInjection,
};
