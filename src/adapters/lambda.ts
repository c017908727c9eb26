// Lambda freezes the process when the function's promise settles, and a shim settles it when the response finishes.
// So the shim, and nothing else, is told of that only once the scope has been disposed of.
import type { HeldScope } from './held-scope.js';
import { warnOnce } from './host.js';
import type { NodeResponse } from './node-response.js';
import { ResponseGate } from './response-gate.js';

type Listener = () => void;

/** The responses of `serverless-http` and `@codegenie/serverless-express` have a socket that is no emitter. */
export function isFromShim(response: NodeResponse): boolean {
  return !('stream' in response) && !!response.socket && typeof response.socket.once !== 'function';
}

export function delayShim(response: NodeResponse, held: HeldScope): void {
  const { disposed } = held;
  // A shim starts to listen after it has called the application, and only if the response has not ended by then.
  const gate = new ResponseGate(response, () => {
    setImmediate(() => {
      // Nothing else listens for `end` on a response with the function that it has for `finish`.
      const forEnd = response.listeners('end');
      const listener = response.listeners('finish').find((each) => forEnd.includes(each));
      delay(response, 'finish', listener as Listener | undefined, disposed);
      try {
        gate.open();
      } catch (error) {
        response.emit('error', error);
      }
    });
    return true;
  });
}

/** For Fastify's `inject()`, whose listeners are the first of their events. */
export function delayInjection(response: NodeResponse, held: HeldScope): void {
  for (const event of ['finish', 'close']) {
    delay(response, event, response.listeners(event)[0] as Listener | undefined, held.disposed);
  }
}

function delay(response: NodeResponse, event: string, listener: Listener | undefined, disposed: Promise<void>): void {
  if (!listener) {
    return warnOnce('requestScope() does not know this Lambda shim, so a function may end before its scope does.');
  }
  response.removeListener(event, listener).once(event, () => {
    // Lambda also ends a function whose event loop is empty.
    const keepAlive = setInterval(() => {}, 1000);
    void disposed.then(() => {
      clearInterval(keepAlive);
      listener.call(response);
    });
  });
}
