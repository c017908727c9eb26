import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Http2ServerResponse } from 'node:http2';
import type { Socket } from 'node:net';

export type NodeResponse = ServerResponse | Http2ServerResponse;

/** One listener for a connection, however many requests are pipelined on it. */
const queuedOn = new WeakMap<Socket, Set<ServerResponse>>();

/** Calls `listener` once, when the response has been sent or its client has left, which may be at once. */
export function whenClosed(response: NodeResponse, listener: () => void): void {
  // The response to HEAD emits nothing until it is ended, which may be never.
  if ('stream' in response) return response.stream.destroyed ? listener() : void response.stream.on('close', listener);
  if (response.socket === null && !response.writableFinished) closeWithConnection(response);
  if (response.closed || response.writableFinished) return listener();
  let isCalled = false;
  const callOnce = (): void => {
    if (isCalled) return;
    isCalled = true;
    listener();
  };
  // A response that no server made, as on Lambda, emits only `finish`.
  response.on('finish', callOnce).on('close', callOnce);
}

/** Whether the connection was handed to another protocol, which answers on the socket and not through the response. */
export function wasUpgraded(response: NodeResponse): boolean {
  const request = response.req as Partial<IncomingMessage> & { upgrade?: boolean | null };
  // The request of Fastify's `injectWS()` has only its headers.
  return Boolean(request.upgrade ?? request.headers?.upgrade) && request.socket?.bytesWritten !== 0;
}

/**
 * For a response that waits behind an earlier one. If the connection is lost before its turn, Node never closes it,
 * and a stream that is piped to it would neither stop nor end.
 */
function closeWithConnection(response: ServerResponse): void {
  const { socket } = response.req;
  if (socket.destroyed) return close(response);
  const queued = queueOf(socket).add(response);
  response.once('socket', () => queued.delete(response));
}

function queueOf(socket: Socket): Set<ServerResponse> {
  const known = queuedOn.get(socket);
  if (known) return known;
  const queued = new Set<ServerResponse>();
  queuedOn.set(socket, queued);
  socket.once('close', () => queued.forEach(close));
  return queued;
}

/** As Node closes the response whose turn it is. */
function close(response: ServerResponse): void {
  if (!response.closed) Object.assign(response, { destroyed: true, _closed: true }).emit('close');
}
