import { Doubt } from '../analysis/doubt.js';
import type { Reflection } from '../execution/reflection.js';
import type { ClassInspector } from '../model/class-inspector.js';
import { parseReference } from '../model/code-reference.js';
import type { Class } from '../runtime/service-id.js';

/** Answers a pass's questions about a class from its source, so that they need no import. */
export function classInspectorOf(reflection: () => Reflection): ClassInspector {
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
    typesOf(ref) {
      const { analysis, codes, loader } = reflection();
      const site = ref.kind === 'named' ? loader.siteNamed(ref) : undefined;
      const key = site && analysis.typeNamed(site)?.key;
      const type = ref.kind === 'given' ? analysis.instanceOf(codes.of(ref.value)) : analysis.typeOfKey(key ?? '');
      return [...new Set(type?.ancestry.map((name) => name.key))];
    },
    async importClass(ref) {
      const { loader, codes } = reflection();
      const code = ref.kind === 'given' ? codes.of(ref.value) : (await loader.load(ref)).code;
      return (await loader.run(code, new Doubt('a compiler pass asks for its class', ref.location)))[0] as Class;
    },
  };
}
