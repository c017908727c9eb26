import type { ContainerBuilder, Fault, ServiceId, SourceLocation, TypeRef } from 'kiln-di';

/** A listener or a command's handler, as the build finds it. */
export interface FoundHandler {
  readonly id: ServiceId;
  /** Its name, which no other has. */
  readonly key: string;
  /** The classes that its parameter names. */
  readonly messages: readonly TypeRef[];
  readonly location: SourceLocation;
}

/** The services of an interface that has `handle(message)`. */
export function findHandlers(builder: ContainerBuilder, type: string, faults: Fault[]): FoundHandler[] {
  const keys = new Set<string>();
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
    return { id, key, messages: messages.filter(({ isClass }) => isClass), location };
  });
}

/** Each command has to have exactly one handler. A command is known to the build if its class is scanned or handled. */
export function checkCommands(builder: ContainerBuilder, handlers: readonly FoundHandler[], faults: Fault[]): void {
  const byCommand = new Map<string | undefined, FoundHandler>();
  for (const handler of handlers) {
    for (const { key, name } of handler.messages) {
      const first = byCommand.get(key) ?? handler;
      byCommand.set(key, first);
      if (first === handler) continue;
      faults.push({
        code: 'DUPLICATE_HANDLER',
        message: `The command ${name} has two handlers: "${first.key}" and "${handler.key}".`,
        location: handler.location,
        hint: 'Keep one. For several reactions, emit an event.',
      });
    }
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
}
