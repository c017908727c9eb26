import { context, trace } from '@opentelemetry/api';
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks';
import { BasicTracerProvider, type ReadableSpan, type SpanProcessor } from '@opentelemetry/sdk-trace-base';
import type { Logger } from 'pino';

/** Writes each span to the log, so that the shop needs no collector. Put your own exporter here. */
export class Tracing {
  constructor(private readonly log: Logger) {}

  register(): void {
    const toLog: SpanProcessor = {
      onStart: () => {},
      onEnd: (span) => this.#write(span),
      forceFlush: async () => {},
      shutdown: async () => {},
    };
    context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
    trace.setGlobalTracerProvider(new BasicTracerProvider({ spanProcessors: [toLog] }));
  }

  #write(span: ReadableSpan): void {
    const [seconds, nanoseconds] = span.duration;
    const ms = seconds * 1e3 + nanoseconds / 1e6;
    this.log.info({ span: span.name, traceId: span.spanContext().traceId, ms }, 'span');
  }
}
