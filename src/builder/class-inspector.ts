import { Doubt } from '../analysis/doubt.js';
import type { ClassInspector, TypeInspector } from '../model/class-inspector.js';
import { parseReference } from '../model/code-reference.js';
import type { Class } from '../runtime/service-id.js';
import type { Registry } from '../model/registry.js';
import type { Build } from './build.js';
import { lazy } from './lazy-modules.js';

/** Answers a pass's questions about a class from its source, so that they need no import. */
export function classInspectorOf(build: Build, registry: Registry): ClassInspector {
  const { reflection } = build;
  let types: TypeInspector | undefined;
  return {
    nameOf(ref) {
      const code = ref.kind === 'given' && reflection().codes.of(ref.value);
      if (ref.kind === 'given') return code && code.kind !== 'object' ? String(code) : undefined;
      const { name, members } = parseReference(ref.reference);
      return members.at(-1) ?? name;
    },
    fileOf(ref) {
      const { tracer, codes, loader } = reflection();
      return ref.kind === 'given' ? tracer.fileOf(codes.of(ref.value)) : loader.siteNamed(ref)?.module;
    },
    get types() {
      return (types ??= new (lazy.serviceInspector().ServiceInspector)(() => ({ ...build.compilerInput, registry })));
    },
    async importClass(ref) {
      const { loader, codes } = reflection();
      const code = ref.kind === 'given' ? codes.of(ref.value) : (await loader.load(ref)).code;
      return (await loader.run(code, new Doubt('a compiler pass asks for its class', ref.location)))[0] as Class;
    },
  };
}
