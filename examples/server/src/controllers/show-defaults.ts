import type { Controller, Defaults, Reply } from '../routing/route.js';

/** Serves the defaults of its route, for fixed data that needs no code. */
export class ShowDefaults implements Controller {
  handle(defaults: Defaults): Reply {
    return { body: defaults };
  }
}
