import type { ServerResponse } from 'node:http';
import type { Http2ServerResponse } from 'node:http2';
import type { Socket } from 'node:net';

export type NodeResponse = ServerResponse | Http2ServerResponse;

/** One listener for a connection, however many requests are pipelined on it. */
const queuedOn = new WeakMap<Socket, Set<() => void>>();

/** Calls `listener` once, when the response has been sent or its client has left, which may be at once. */
export function whenClosed(response: NodeResponse, listener: () => void): void {
  if ('stream' in response ? response.stream.destroyed : response.closed) return listener();
  if (response.socket !== null) return void response.on('close', listener);

  // It waits behind an earlier response, and gets no `close` if the connection is lost before its turn.
  const { socket } = response.req;
  if (socket.destroyed) return listener();
  const queued = queueOf(socket);
  const closeOnce = (): void => {
    if (queued.delete(closeOnce)) listener();
  };
  queued.add(closeOnce);
  response.on('close', closeOnce);
}

function queueOf(socket: Socket): Set<() => void> {
  const known = queuedOn.get(socket);
  if (known) return known;
  const queued = new Set<() => void>();
  queuedOn.set(socket, queued);
  socket.once('close', () => queued.forEach((close) => close()));
  return queued;
}
