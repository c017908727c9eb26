import type { ServiceLocator } from 'kiln-di/runtime';
import type { Controller, Reply, Route } from './route.js';

/** Lives in a request's scope, and builds only the controller that the route names. */
export class Dispatcher {
  constructor(private readonly controllers: ServiceLocator<Controller>) {}

  async dispatch({ controller, defaults }: Route): Promise<Reply> {
    return this.controllers.get(controller).handle(defaults);
  }
}
