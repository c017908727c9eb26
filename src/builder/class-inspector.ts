import type { Reflection } from '../execution/reflection.js';
import type { ClassInspector } from '../model/class-inspector.js';
import { parseReference } from '../model/code-reference.js';
import type { CodeRef } from '../model/value.js';
import { nameOf, type Class } from '../runtime/service-id.js';

/** Answers a pass's questions about a class from its source, so that they need no import. */
export function classInspectorOf(reflection: () => Reflection): ClassInspector {
  return {
    nameOf(code) {
      if (code.kind === 'given') return typeof code.value === 'function' ? nameOf(code.value) : undefined;
      const { name, members } = parseReference(code.reference);
      return members.at(-1) ?? name;
    },
    fileOf: (code) =>
      code.kind === 'given'
        ? reflection().fileOf(code.value)
        : reflection().siteNamed(code.reference, code.location)?.module,
    typesOf(code) {
      const key = code.kind === 'named' ? reflection().typeNamed(code.reference, code.location)?.key : undefined;
      const type =
        code.kind === 'given'
          ? reflection().instanceOf(code.value)
          : key === undefined
            ? undefined
            : reflection().typeOfKey(key);
      return [...new Set(type?.ancestry.map((name) => name.key))];
    },
    async importClass(code: CodeRef) {
      const { value } = code.kind === 'given' ? code : await reflection().load(code.reference, code.location);
      const reason = { message: 'a compiler pass asks for its class', location: code.location };
      return (await reflection().importFor(value, reason))[0] as Class;
    },
  };
}
