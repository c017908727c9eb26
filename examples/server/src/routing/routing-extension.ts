import { abstractArg, Extension, option, param, type ContainerBuilder } from 'kiln-di';
import { CollectControllersPass, CONTROLLER_TAG } from './collect-controllers-pass.js';
import { Dispatcher } from './dispatcher.js';
import { METHODS } from './route.js';
import { Router } from './router.js';

const route = option.object({
  method: option.enum(METHODS).default('GET'),
  path: option
    .string()
    .required()
    .validate((path) => path.startsWith('/'), 'a path that starts with "/"'),
  controller: option.string().required().info('The name of a class that implements Controller'),
  defaults: option.map(option.variable()).singular('default').normalizeKeys(false).info('Given to the controller'),
});

/** Turns `routing` blocks into a Router. It runs only while the container is built. */
export class RoutingExtension extends Extension {
  readonly alias = 'routing';
  readonly namespace = 'https://example.org/schema/routing';
  readonly configuration = option.object({ routes: option.map(route).singular('route').static() });

  load(configs: unknown[], builder: ContainerBuilder): void {
    const { routes } = this.processConfiguration(configs);
    builder.setParameter('routing.routes', routes);

    builder.register('request', 'fastify#FastifyRequest').synthetic().lifetime('scoped');
    builder.register(Dispatcher).lifetime('scoped').args(abstractArg('the controllers'));
    builder.register(Router).autowire().args(param('routing.routes')).private();

    builder.registerForAutoconfiguration('./route.js#Controller').tag(CONTROLLER_TAG);
    builder.addCompilerPass(
      new CollectControllersPass(routes, (name) => this.locationOf('routes', name, 'controller')),
    );
  }
}
