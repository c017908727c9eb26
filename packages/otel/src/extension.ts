import { Extension, option, ref, type ContainerBuilder, type ServiceId } from 'kiln-di';

/** Traces the services that the config picks, in a container where a variable says so. */
export class OtelExtension extends Extension {
  readonly alias = 'otel';
  override readonly namespace = 'urn:kiln:otel';
  override readonly kilnVersions = '^0.1.0';
  override readonly configuration = option.object({
    enabled: option.boolean().default('%env(bool:default::TRACE_SERVICES)%').info('Whether to make spans.'),
    types: option
      .list(option.code())
      .castToList()
      .singular('type')
      .info('Classes and interfaces whose services are traced.'),
    tags: option.list(option.string()).castToList().singular('tag').static().info('Tags whose services are traced.'),
    tracer: option.string().default('kiln-di-otel').info('The name of the tracer.'),
    attributes: option.map(option.scalar()).singular('attribute').normalizeKeys(false).info('Added to each span.'),
  });

  load(configs: unknown[], builder: ContainerBuilder): void {
    const { enabled, types, tags, tracer, attributes } = this.processConfiguration(configs);
    builder.register('otel.tracing', './index.js#Tracing').private().internal().if(enabled).args(tracer, attributes);

    const picks = [
      ...types.map((type, at) => ({
        find: (whole: ContainerBuilder) => whole.findServiceIdsOfType(type),
        location: this.locationOf('types', at),
      })),
      ...tags.map((tag, at) => ({
        find: (whole: ContainerBuilder) => [...whole.findTaggedServiceIds(tag).keys()],
        location: this.locationOf('tags', at),
      })),
    ];
    builder.addCompilerPass({
      process(whole) {
        const picked = new Set<ServiceId>();
        for (const { find, location } of picks) {
          // A provided value is not the container's to change, and the interceptor must not trace itself.
          const ids = find(whole).filter((id) => id !== 'otel.tracing' && !whole.getDefinition(id).isSynthetic());
          if (ids.length === 0)
            whole.warn({ code: 'NOTHING_TO_TRACE', message: 'This picks no service to trace.', location });
          for (const id of ids) picked.add(id);
        }
        for (const id of picked) whole.getDefinition(id).intercept(ref('otel.tracing'));
      },
    });
  }
}
