import type { Build } from '../../../builder/build.js';
import { namespaceOf } from '../../../extension/extension.js';
import type { OptionSpec } from '../../../options/option-spec.js';
import { asJson, treeOf } from '../../../options/schema/described-extension.js';
import { deprecationOf, inlineJson, rulesOf } from '../../../options/schema/option-notes.js';
import { orElse } from '../../report.js';
import type { ExtensionEntry, OptionEntry } from './messages.js';

export function extensionEntries(build: Build): ExtensionEntry[] {
  const { codes, tracer, project } = build.reflection();
  return build.extensions.all.map(({ extension }) => {
    const { alias, configuration } = extension;
    const namespace = namespaceOf(extension);
    // eslint-disable-next-line @typescript-eslint/unbound-method -- It is only traced to its file.
    const code = codes.of(extension.constructor === Object ? extension.load : extension.constructor);
    tracer.traceNow(code);
    const file = tracer.fileOf(code);
    const read = (): OptionEntry => entryOf(treeOf({ alias, namespace, configuration }));
    const options = orElse(read, { type: 'variable', notes: [] });
    return { alias, namespace, file: file && project.resolver.sourceOf(file), options };
  });
}

function entryOf(spec: OptionSpec): OptionEntry {
  const preset = asJson(spec.default);
  const notes = [spec.info, rulesOf(spec), deprecationOf(spec)];
  return {
    type: spec.type,
    notes: notes.filter((each) => typeof each === 'string'),
    preset: preset === undefined ? undefined : inlineJson(preset),
    choices: spec.type === 'enum' ? spec.values.map(String) : spec.type === 'boolean' ? ['true', 'false'] : undefined,
    singular: spec.singular,
    members: spec.type === 'object' ? Array.from(spec.members, ([name, member]) => [name, entryOf(member)]) : undefined,
    item: 'item' in spec ? entryOf(spec.item) : undefined,
  };
}
