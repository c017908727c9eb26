import { SpanStatusCode, trace, type Attributes, type Span, type Tracer } from '@opentelemetry/api';
import type { InterceptedCall, Interceptor } from 'kiln-di/runtime';

/** Puts a span round each call, named `Service.method`. Arguments and results stay out of it, since they may be secret. */
export class Tracing implements Interceptor {
  readonly #tracer: Tracer;

  constructor(
    name: string,
    private readonly attributes: Attributes,
  ) {
    this.#tracer = trace.getTracer(name);
  }

  /** Not async, so that a synchronous method stays synchronous. */
  intercept(call: InterceptedCall): unknown {
    const name = `${call.service}.${call.method}`;
    const attributes = { ...this.attributes, 'code.function.name': name };
    return this.#tracer.startActiveSpan(name, { attributes }, (span) => {
      let result: unknown;
      try {
        result = call.proceed();
      } catch (error) {
        fail(span, error);
      }
      // To call the `then` of anything else, such as a query builder, would run it.
      if (!(result instanceof Promise)) return end(span, result);
      return result.then(
        (value) => end(span, value),
        (error) => fail(span, error),
      );
    });
  }
}

function end(span: Span, result: unknown): unknown {
  span.end();
  return result;
}

function fail(span: Span, error: unknown): never {
  span.recordException(error instanceof Error ? error : String(error));
  span.setStatus({ code: SpanStatusCode.ERROR }).end();
  throw error;
}
