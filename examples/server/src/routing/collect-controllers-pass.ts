import {
  BuildError,
  locator,
  ref,
  type CompilerPass,
  type ContainerBuilder,
  type Fault,
  type ServiceId,
  type SourceLocation,
} from 'kiln-di';
import { Dispatcher } from './dispatcher.js';
import type { RouteTable } from './route.js';

export const CONTROLLER_TAG = 'routing.controller';

/** Gives the dispatcher the tagged controllers, and fails the build for a route that names none of them. */
export class CollectControllersPass implements CompilerPass {
  constructor(
    private readonly routes: RouteTable,
    private readonly locateController: (route: string) => SourceLocation | undefined,
  ) {}

  process(builder: ContainerBuilder): void {
    const controllers = new Map<string, ServiceId>();
    const faults: Fault[] = [];

    for (const id of builder.findTaggedServiceIds(CONTROLLER_TAG).keys()) {
      const definition = builder.getDefinition(id);
      const type = definition.getClass();
      // Names are read now, so it does not matter that a minifier changes them later.
      const name = typeof type === 'function' ? type.name : String(id);
      if (controllers.has(name)) {
        const message = `Two controllers are named "${name}".`;
        faults.push({ code: 'DUPLICATE_CONTROLLER', message, location: definition.location, hint: 'Rename one.' });
      }
      controllers.set(name, id);
    }

    for (const [name, { controller }] of Object.entries(this.routes)) {
      if (controllers.has(controller)) continue;
      faults.push({
        code: 'UNKNOWN_CONTROLLER',
        message: `Route "${name}" needs the controller "${controller}", which is not defined.`,
        location: this.locateController(name),
        hint: `The controllers are: ${[...controllers.keys()].join(', ')}.`,
      });
    }
    if (faults.length > 0) throw new BuildError(faults);

    const references = Array.from(controllers, ([name, id]) => [name, ref(id)]);
    builder.getDefinition(Dispatcher).args(locator(Object.fromEntries(references)));
  }
}
