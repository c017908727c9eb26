import {
  Reference,
  type ContainerBuilder,
  type Fault,
  type ServiceId,
  type SourceLocation,
  type TypeRef,
} from 'kiln-di';

/** A listener or a command's handler, as the build finds it. */
export interface FoundHandler {
  readonly id: ServiceId;
  /** Its name, which no other has. */
  readonly key: string;
  /** The classes that its parameter names. */
  readonly messages: readonly TypeRef[];
  /** It asks for a scope of its own. */
  readonly isApart: boolean;
  readonly location: SourceLocation;
}

/** The services of an interface that has `handle(message)`. */
export function findHandlers(builder: ContainerBuilder, type: string, faults: Fault[]): FoundHandler[] {
  const keys = new Set<string>();
  const apart = new Set(builder.findServiceIdsOfType('./index.js#InOwnScope'));
  return builder.findServiceIdsOfType(type).map((id) => {
    const definition = builder.getDefinition(id);
    const method = definition.getMethod('handle');
    const location = method?.location ?? definition.location;
    let key = typeof id === 'string' ? id : id.name;
    while (keys.has(key)) key += "'";
    keys.add(key);

    // A handler that has no use for its message may leave the parameter out.
    const declared = method?.parameters[0]?.type;
    const types = declared ? [declared] : definition.getTypeArguments(type);
    const messages = types.flatMap((each) => (each.variants.length > 0 ? each.variants : each));
    for (const message of messages.filter(({ isClass }) => !isClass)) {
      faults.push({
        code: 'INVALID_HANDLER',
        message: `"${key}" takes ${message.text}, which is no class, so nothing tells such a message at run time.`,
        location,
        hint: 'Declare the parameter as a class, or as a union of classes.',
      });
    }
    return { id, key, messages: messages.filter(({ isClass }) => isClass), isApart: apart.has(id), location };
  });
}

/** To give a scanned class a name makes a second service of it. */
export function warnOfTwins(builder: ContainerBuilder, listeners: readonly FoundHandler[]): void {
  const typeOf = (id: ServiceId): string | undefined => builder.getDefinition(id).getType()?.key;
  const classes = new Set(listeners.flatMap(({ id }) => (typeof id === 'string' ? [] : typeOf(id))));
  for (const { id, key } of listeners) {
    if (typeof id !== 'string' || !classes.has(typeOf(id))) continue;
    builder.warn({
      code: 'DUPLICATE_LISTENER',
      message: `The class of "${key}" is also a service by itself, so it hears each event twice.`,
      location: builder.getDefinition(id).location,
      hint: `Make "${key}" an alias of the class, or exclude the class from the scan.`,
    });
  }
}

/**
 * Gives each command its one handler, which may be a switch between several. A command is known to the build if its class
 * is scanned or handled.
 */
export function assignCommands(
  builder: ContainerBuilder,
  handlers: readonly FoundHandler[],
  faults: Fault[],
): FoundHandler[] {
  const byCommand = new Map<string | undefined, FoundHandler[]>();
  for (const handler of handlers) {
    for (const command of handler.messages)
      byCommand.set(command.key, [...(byCommand.get(command.key) ?? []), { ...handler, messages: [command] }]);
  }
  for (const id of builder.findServiceIdsOfType('./index.js#Command')) {
    const command = builder.getDefinition(id).getType();
    if (!command || byCommand.has(command.key)) continue;
    faults.push({
      code: 'NO_HANDLER',
      message: `The command ${command.name} has no handler.`,
      location: command.location,
      hint: `Add a service that implements CommandHandler<${command.name}>.`,
    });
  }
  return Array.from(byCommand.values(), (rivals) => {
    const [first, second] = rivals as [FoundHandler, FoundHandler?];
    const id = second ? switchBetween(builder, rivals) : first.id;
    if (id !== undefined)
      return {
        ...first,
        id,
        key: rivals.map(({ key }) => key).join(' or '),
        isApart: rivals.some(({ isApart }) => isApart),
      };
    faults.push({
      code: 'DUPLICATE_HANDLER',
      message: `The command ${first.messages[0]!.name} has two handlers: "${first.key}" and "${second!.key}".`,
      location: second!.location,
      hint: 'Keep one, or make them the cases of a switch. For several reactions, emit an event.',
    });
    return first;
  });
}

function switchBetween(builder: ContainerBuilder, rivals: readonly FoundHandler[]): ServiceId | undefined {
  const wanted = new Set(rivals.map(({ id }) => id));
  for (const [id, definition] of builder.getDefinitions()) {
    const cases = new Set(definition.getCases().map((each) => each instanceof Reference && builder.findId(each)));
    if (cases.size === wanted.size && [...wanted].every((each) => cases.has(each))) return id;
  }
  return undefined;
}
