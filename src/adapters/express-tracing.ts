import type { TracingChannel } from 'node:diagnostics_channel';
import { watchCopy, type Layer } from './express-layers.js';
import { host } from './host.js';
import { progressOf, type RequestProgress } from './request-progress.js';

/** A WeakMap would keep each request alive until a full collection. */
const STEP = Symbol('kiln.step');

/** What Express publishes of one call of a middleware, a handler or a `param` callback. */
interface Call {
  readonly req: object;
  readonly layer: Layer;
  [STEP]?: { readonly progress: RequestProgress; readonly step: number };
}

/** Kept, since a channel that nothing refers to may be collected with its subscribers. */
let channel: TracingChannel | undefined;

/** Follows the steps of every copy of Express from 5.3 on. */
export function followTracingChannel(): void {
  if (channel) return;
  channel = host?.getBuiltinModule?.('node:diagnostics_channel')?.tracingChannel?.('express.router.request');
  channel?.start.subscribe((call) => start(call as Call));
  channel?.end.subscribe((call) => end(call as Call));
  channel?.asyncEnd.subscribe((call) => settle(call as Call));
}

function start(call: Call): void {
  watchCopy(Object.getPrototypeOf(call.layer), true);
  const progress = progressOf(call.req);
  if (progress) call[STEP] = { progress, step: progress.startStep() };
}

function end(call: Call): void {
  // A call that has neither yet has returned a promise.
  if (!('result' in call || 'error' in call)) call[STEP]?.progress.startPromise();
}

function settle(call: Call): void {
  const started = call[STEP];
  started?.progress.endPromise(started.step);
}
