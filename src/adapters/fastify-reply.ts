import type { Readable } from 'node:stream';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { HEADERS_OF_AN_ANSWER, statusOf, unwrapped } from './errors.js';
import { HeldBody } from './held-body.js';
import { host } from './host.js';
import { delayInjection, delayShim, isFromShim } from './lambda.js';
import { succeedBeforeAnswer } from './node-outcome.js';
import { whenClosed } from './node-response.js';
import { progressOf, type RequestProgress } from './request-progress.js';
import { hasKeptEnd } from './response-gate.js';

export function followReply(reply: FastifyReply, progress: RequestProgress): void {
  const { held } = progress;
  const { raw } = reply;
  reply.then = thenOfReply;
  const isShimmed = !held.outer && isFromShim(raw);
  if (isShimmed) delayShim(raw, held);
  else if (!held.outer && isInjectedOnLambda(reply)) delayInjection(raw, held);
  if (held.needsOutcome) succeedBeforeAnswer(progress, raw, (error) => sendInstead(reply, error));
  if (isShimmed || held.needsOutcome) Object.defineProperty(reply, 'sent', SENT);
}

/** Fastify skips the remaining hooks and the handler once a reply is sent, which it has to do for a kept one too. */
const SENT: PropertyDescriptor = {
  configurable: true,
  get(this: FastifyReply): boolean {
    return hasKeptEnd(this.raw) || (Reflect.get(Object.getPrototypeOf(this) as object, 'sent', this) as boolean);
  },
};

/** `@fastify/aws-lambda` adds `awsLambda` to requests, unless it is told not to. */
function isInjectedOnLambda({ raw, request }: FastifyReply): boolean {
  return '_lightMyRequest' in raw && ('awsLambda' in request || host?.env?.AWS_LAMBDA_FUNCTION_NAME !== undefined);
}

function sendInstead(reply: FastifyReply, error: Error): void {
  // Only a reply that was hijacked still counts as sent, and Fastify does nothing more for it.
  if (reply.sent) {
    reply.log.error({ err: error }, 'The scope of the request could not succeed');
    return void reply.raw.writeHead(statusOf(unwrapped(error)) ?? 500).end();
  }
  for (const name of HEADERS_OF_AN_ANSWER) if (reply.hasHeader(name)) reply.removeHeader(name);
  reply.send(error);
}

/** An `onSend` hook. A body that is a stream holds the scope until its source has stopped. */
export function kilnFollowBody(
  request: FastifyRequest,
  reply: FastifyReply,
  payload: unknown,
  done: (error: null, payload?: unknown) => void,
): void {
  const progress = typeof payload === 'object' && payload !== null ? progressOf(request) : undefined;
  if (!progress) return done(null);
  const stream = payload as Partial<Readable & ReadableStream>;
  if (stream.pipe && stream.destroy) progress.followBody(payload as Readable);
  if (!stream.getReader || stream.locked) return done(null);
  const body = new HeldBody(payload as ReadableStream<Uint8Array>, progress.held);
  whenClosed(reply.raw, () => body.abandon());
  done(null, body.stream);
}

/**
 * Takes the place of `reply.then`, which `return reply` and `await reply` call. Fastify's never calls back if the
 * client leaves before the reply is sent, so the handler's promise counts as a callback until it does.
 */
function thenOfReply(this: FastifyReply, fulfilled: () => void, rejected?: (error: Error) => void): void {
  const progress = progressOf(this.request)!;
  progress.startStep();
  progress.endPromise();
  (Object.getPrototypeOf(this) as FastifyReply).then.call(
    this,
    () => {
      progress.startPromise();
      fulfilled();
    },
    (error) => {
      progress.startPromise();
      rejected?.(error);
    },
  );
}
