import type { TracingChannel } from 'node:diagnostics_channel';
import { watchCopy, type Layer } from './express-layers.js';
import { host } from './host.js';
import { progressOf, type RequestProgress } from './request-progress.js';

/** What Express publishes of one call of a middleware, a handler or a `param` callback. */
interface Call {
  readonly req: object;
  readonly layer: Layer;
}

const steps = new WeakMap<Call, { readonly progress: RequestProgress; readonly step: number }>();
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
  if (progress) steps.set(call, { progress, step: progress.startStep() });
}

function end(call: Call): void {
  // A call that has neither yet has returned a promise.
  if (!('result' in call || 'error' in call)) steps.get(call)?.progress.startPromise();
}

function settle(call: Call): void {
  const started = steps.get(call);
  started?.progress.endPromise(started.step);
}
