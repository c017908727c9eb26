import {
  BuildError,
  escapePercent,
  Extension,
  inline,
  locator,
  option,
  ref,
  type ContainerBuilder,
  type Fault,
} from 'kiln-di';
import { assignCommands, findHandlers, warnOfTwins, type FoundHandler } from './find-handlers.js';

/** Routes events and commands by the type of each handler's parameter. */
export class EventsExtension extends Extension {
  readonly alias = 'events';
  override readonly namespace = 'urn:kiln:events';
  override readonly kilnVersions = '^0.1.0';
  override readonly configuration = option.object({
    own_scope: option
      .list(option.enum(['listeners', 'commands']))
      .castToList()
      .static()
      .info('The kinds of handler that all run in a scope of their own.'),
  });

  load(configs: unknown[], builder: ContainerBuilder): void {
    const { own_scope } = this.processConfiguration(configs);
    // A bus builds its handlers in its own scope, so it lives as long as the shortest-lived of them.
    builder.register('./index.js#EventBus').private().lifetime('auto');
    builder.register('./index.js#CommandBus').private().lifetime('auto');

    builder.addCompilerPass({
      process(whole) {
        const faults: Fault[] = [];
        const listeners = findHandlers(whole, './index.js#Listener', faults);
        const handlers = assignCommands(whole, findHandlers(whole, './index.js#CommandHandler', faults), faults);
        if (faults.length > 0) throw new BuildError(faults);
        warnOfTwins(whole, listeners);
        route(whole, './index.js#EventBus', listeners, own_scope.includes('listeners'));
        route(whole, './index.js#CommandBus', handlers, own_scope.includes('commands'));
      },
    });
  }
}

function route(builder: ContainerBuilder, bus: string, handlers: readonly FoundHandler[], areAllApart: boolean): void {
  const locatorOf = (isApart: boolean): unknown => {
    const members = handlers.filter((handler) => (areAllApart || handler.isApart) === isApart);
    return locator(new Map(members.map(({ key, id }) => [escapePercent(key), ref(id)])));
  };
  const routes = handlers.flatMap(({ key, messages }) => messages.map((type) => ({ type, key: escapePercent(key) })));
  builder
    .getDefinition(bus)
    .args(
      inline('./index.js#Routes').lifetime('singleton').args(routes),
      inline('./index.js#Dispatcher').args(locatorOf(false), locatorOf(true)),
    );
}
