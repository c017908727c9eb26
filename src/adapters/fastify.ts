import type { FastifyPluginCallback, FastifyReply, FastifyRequest } from 'fastify';
import type { Scope } from '../runtime/index.js';
import { asError } from './errors.js';
import { followReply, kilnFollowBody } from './fastify-reply.js';
import { routeWatcher } from './fastify-routes.js';
import { HeldScope } from './held-scope.js';
import {
  checkArguments,
  DEFAULT_ABORT_TIMEOUT,
  type NodeAdapterOptions,
  type Provided,
  type ScopeSource,
} from './options.js';
import { RequestProgress } from './request-progress.js';
import { ScopeOpener } from './scope-opener.js';

export { keepScope } from './held-scope.js';

/** To type `request.scope` by id, add `scope: Scope` to this interface, with the `Scope` of your dump. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface Register {}

declare module 'fastify' {
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type -- Merges the `Register` of both of Kiln's packages.
  interface KilnRegister extends Register {}
  interface FastifyRequest {
    scope: KilnRegister extends { scope: infer Registered } ? Registered : Scope;
  }
}

/** A plugin that gives each request a scope, as `request.scope`, and disposes of it when the request is over. */
export function requestScope<Source extends ScopeSource, Result extends Provided<Source>>(
  container: Source,
  options: NodeAdapterOptions<Source, FastifyRequest, Result> = {},
): FastifyPluginCallback {
  checkArguments(container, options, ['parent', 'provide', 'onError', 'abortTimeout']);
  const { abortTimeout = DEFAULT_ABORT_TIMEOUT } = options;
  const opener = new ScopeOpener<FastifyRequest>(container, options, logFailure);
  const watchRoute = routeWatcher();

  function enter(held: HeldScope, request: FastifyRequest, reply: FastifyReply, done: () => void): void {
    request.scope = held.scope as FastifyRequest['scope'];
    const progress = new RequestProgress(held, reply.raw, abortTimeout);
    followReply(reply, progress);
    progress.step(done);
  }

  const plugin: FastifyPluginCallback = (app, _options, loaded) => {
    if (!app.hasRequestDecorator('scope')) app.decorateRequest('scope');
    app.addHook('onRequest', function kilnRequestScope(request, reply, done) {
      watchRoute(request);
      const opened = opener.open(request);
      if (!opened) return done();
      if (opened instanceof HeldScope) return enter(opened, request, reply, done);
      opened.then((held) => enter(held, request, reply, done)).catch((error) => done(asError(error)));
    });
    app.addHook('onSend', kilnFollowBody);
    loaded();
  };
  // What `fastify-plugin` sets: the hook is for the context that registers the plugin, and not for one of its own.
  return Object.assign(plugin, {
    [Symbol.for('skip-override')]: true,
    [Symbol.for('fastify.display-name')]: 'kiln-di',
    [Symbol.for('plugin-meta')]: { name: 'kiln-di' },
  });
}

function logFailure(error: unknown, { log }: FastifyRequest): void {
  // With no logger, Fastify has one that has no level and drops everything.
  if (log.level === undefined) console.error(error);
  else log.error({ err: error }, 'The scope of the request could not be disposed of');
}
