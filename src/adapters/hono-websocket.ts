import type { IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';
import type { Context } from 'hono';
import type { HeldScope } from './held-scope.js';
import { warnOnce } from './host.js';
import { refuseUpgrade } from './node-outcome.js';

/** A request for a WebSocket. These are called once the handlers have answered it with a status under 400. */
interface Upgrade {
  accept(): void;
  /** Gives back the error, if it is to go to the error handler. */
  refuse(error: Error): Error | undefined;
}

type Listener = (event: unknown, socket: { close(code: number): void }) => unknown;

interface BunServer {
  upgrade(request: Request, options?: { data?: { events?: { onOpen?: Listener; onClose?: Listener } } }): boolean;
}

interface DenoSocket extends EventTarget {
  readonly readyState: number;
  readonly CLOSED: number;
  close(): void;
}

/** Holds the scope until the WebSocket closes, where the host shows that. Gives nothing for any other request. */
export function watchUpgrade(context: Context, held: HeldScope): Upgrade | undefined {
  if (context.req.header('upgrade')?.toLowerCase() !== 'websocket') return undefined;
  const bindings = (context.env ?? {}) as {
    incoming?: IncomingMessage;
    server?: Partial<BunServer>;
  } & Partial<BunServer>;
  if (bindings.incoming?.socket) return onNode(bindings.incoming.socket, held);
  if (typeof (bindings.server ?? bindings).upgrade === 'function' && 'Bun' in globalThis) return onBun(context, held);
  return elsewhere(context, held);
}

function onNode(socket: Socket, held: HeldScope): Upgrade {
  return {
    accept() {
      if (socket.destroyed) return;
      held.hold();
      // `onClose` is called a few ticks after the socket has closed.
      socket.once('close', () => setImmediate(() => held.release()));
    },
    // The server would go on with the upgrade, whatever the status.
    refuse(error) {
      refuseUpgrade(socket, error);
      return error;
    },
  };
}

/** Hono's helper hands its listeners to the server that it finds in `c.env`, so this request gets a proxy of that. */
function onBun(context: Context, held: HeldScope): Upgrade {
  const bindings = context.env as BunServer & { server?: BunServer };
  const server = bindings.server ?? bindings;
  let opened: Parameters<Listener>[1] | undefined;
  let isRefused = false;
  const closeIfRefused = (): void => (isRefused ? opened?.close(1011) : undefined);

  const upgrade: BunServer['upgrade'] = (request, options) => {
    const events = options?.data?.events;
    if (!events) return server.upgrade(request, options);
    const onOpen: Listener = (event, socket) => {
      opened = socket;
      return isRefused ? closeIfRefused() : events.onOpen?.(event, socket);
    };
    const onClose: Listener = (event, socket) => {
      setImmediate(() => held.release());
      return events.onClose?.(event, socket);
    };
    const watched = Object.assign(Object.create(events) as object, { onOpen, onClose });
    const isUpgraded = server.upgrade(request, { ...options, data: { ...options.data, events: watched } });
    if (isUpgraded) held.hold();
    return isUpgraded;
  };
  const proxy = new Proxy(server, {
    get(_, name): unknown {
      const value: unknown = name === 'upgrade' ? upgrade : Reflect.get(server, name);
      return typeof value === 'function' ? value.bind(server) : value;
    },
  });
  context.env = bindings.server ? { ...bindings, server: proxy } : proxy;
  return {
    accept() {},
    // Bun has sent the handshake already.
    refuse(error) {
      isRefused = true;
      closeIfRefused();
      return error;
    },
  };
}

/** Deno keeps the socket on the response. A Worker's response has only the client's end, which emits nothing. */
function elsewhere(context: Context, held: HeldScope): Upgrade {
  const socketOfResponse = (): DenoSocket | undefined => {
    const key = Object.getOwnPropertySymbols(context.res).find(
      ({ description }) => description === '[[associated_ws]]',
    );
    return key && (Reflect.get(context.res, key) as DenoSocket | undefined);
  };
  return {
    accept() {
      const socket = socketOfResponse();
      if (socket && socket.readyState !== socket.CLOSED) {
        held.hold();
        socket.addEventListener('close', () => setTimeout(() => held.release()), { once: true });
      } else if (!socket && context.res.status === 101 && !held.isShared) {
        warnOnce('On this host, requestScope() cannot tell when a WebSocket closes. Hold its scope with keepScope().');
      }
    },
    refuse(error) {
      // Deno stops the whole server if the response to an upgrade is replaced.
      if (!('Deno' in globalThis) || context.res.status !== 101) return error;
      const socket = socketOfResponse();
      socket?.addEventListener('open', () => socket.close());
      console.error(error);
      return undefined;
    },
  };
}
