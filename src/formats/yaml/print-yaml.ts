import type {
  Block,
  Declarations,
  ImportDeclaration,
  ParameterDeclaration,
  ServiceDeclaration,
} from '../../model/declarations.js';
import { newSpec } from '../../model/service-spec.js';
import { placeComments } from '../printing/place-comments.js';
import { checkRules, deprecationSettings, scopeLevelsOf, settings } from '../printing/plain-settings.js';
import { cannotConvert, PrintContext, type PrintOptions } from '../printing/print-context.js';
import { commentLines, keyed, layOut, list, map, scalar, spellText, type YamlNode } from './yaml-layout.js';
import { settingNodes, YamlValues } from './yaml-values.js';

export function printYaml(declarations: Declarations, options: PrintOptions): string {
  const printer = new YamlPrinter(new PrintContext(declarations, options));
  const whens = declarations.whens.map((when) => ({
    ...map(printer.sections(when), 'spaced'),
    key: spellText(`when@${when.environment}`).replace(/^'(when@[\w.-]+)'$/, '$1'),
    location: when.location,
  }));
  const root = map([...printer.sections(declarations), ...groupBlocks(whens)], 'spaced');
  const { header, footer } = placeComments(declarations.comments, [root], (node) => node.members ?? []);
  const paragraphs = [commentLines(header), layOut(root), commentLines(footer)].filter((lines) => lines.length > 0);
  return paragraphs.map((lines) => `${lines.join('\n')}\n`).join('\n');
}

/** Blocks with one key go under it together. */
function groupBlocks(blocks: readonly YamlNode[]): YamlNode[] {
  const groups = new Map<string | undefined, YamlNode[]>();
  for (const block of blocks) {
    if (!groups.has(block.key)) groups.set(block.key, []);
    groups.get(block.key)!.push(block);
  }
  return Array.from(groups, ([key, group]) =>
    group.length === 1
      ? group[0]!
      : {
          ...list(
            group.map((block) => ({ ...block, key: undefined })),
            'block',
          ),
          key,
          tag: '!blocks',
        },
  );
}

class YamlPrinter {
  readonly #values: YamlValues;

  constructor(readonly context: PrintContext) {
    this.#values = new YamlValues(context);
  }

  sections(block: Block): YamlNode[] {
    const section = (key: string, node: YamlNode): YamlNode[] => (node.members!.length > 0 ? [keyed(key, node)] : []);
    const extensions = block.extensions.map((extension) =>
      keyed(
        this.context.alias(extension),
        { ...this.#values.value(extension.config, true), style: 'block' },
        extension.location,
      ),
    );
    const levels = scopeLevelsOf(block);
    const registrations = block.registrations.map((each) => ({
      ...scalar(this.context.registration(each)),
      location: each.location,
    }));
    return [
      ...section('extensions', list(registrations)),
      ...section('scopes', list(levels?.names.map((name) => ({ ...scalar(name), location: levels.location })) ?? [])),
      ...section(
        'imports',
        list(
          block.imports.map((item) => this.#import(item)),
          'block',
        ),
      ),
      ...section(
        'parameters',
        map(
          block.parameters.map((parameter) => this.#parameter(parameter)),
          'block',
        ),
      ),
      ...groupBlocks(extensions),
      ...section('services', map([...this.#fileRules(block), ...this.#services(block.services)], 'spaced')),
    ];
  }

  #import({ resource, type, ignoreErrors, location }: ImportDeclaration): YamlNode {
    return {
      ...map(settingNodes(settings({ resource: this.context.path(resource), type, ignore_errors: ignoreErrors }))),
      location,
    };
  }

  #parameter(parameter: ParameterDeclaration): YamlNode {
    const { name, deprecated, location } = parameter;
    const value = this.#values.value(this.context.parameterValue(parameter));
    if (!deprecated) return keyed(name, value, location);
    const details = map([keyed('value', value), ...settingNodes(deprecationSettings(deprecated))]);
    return keyed(name, { ...details, tag: '!deprecated' }, location);
  }

  #fileRules({ defaults, instanceof: rules }: Block): YamlNode[] {
    checkRules(rules, this.context);
    const nodes: YamlNode[] = [];
    if (defaults) {
      const members = this.#values.specMembers({ ...newSpec(defaults.location), ...defaults });
      nodes.push({ ...map(members, 'block'), key: '_defaults', location: defaults.location });
    }
    const members = rules.map(({ type, spec }) =>
      keyed(this.context.code(type), map(this.#values.specMembers(spec), 'block'), spec.location),
    );
    if (members.length > 0) nodes.push({ ...map(members, 'block'), key: '_instanceof' });
    return nodes;
  }

  /** A map cannot repeat a key, so only the definition that wins is kept, at the place where it takes effect. */
  #services(declarations: readonly ServiceDeclaration[]): YamlNode[] {
    const nodes = new Map<string, { node: YamlNode; kind: string; scans: number }>();
    const ids = declarations.map((service) => (service.kind === 'resource' ? undefined : this.#idOf(service)));
    const taken = new Set([...ids, '_defaults', '_instanceof']);
    let scans = 0;
    declarations.forEach((service, index) => {
      let id = ids[index];
      if (service.kind === 'resource') {
        const label = service.id === service.resource ? this.context.path(service.resource) : service.id;
        for (id = label; taken.has(id);) id = `${label} (${++scans})`;
        taken.add(id);
        scans++;
      }
      const earlier = nodes.get(id!);
      if (earlier && (earlier.kind !== service.kind || earlier.scans !== scans)) nodes.delete(id!);
      nodes.set(id!, { node: keyed(id!, this.#definition(service)), kind: service.kind, scans });
    });
    return Array.from(nodes.values(), ({ node }) => node);
  }

  #idOf(service: ServiceDeclaration): string {
    const { location } = service.kind === 'alias' ? service.alias : service.spec;
    const id = this.context.id(service.id, location);
    if (id !== '_defaults' && id !== '_instanceof') return id;
    return cannotConvert(`In YAML, "${id}" cannot be the id of a service.`, location, 'Rename the service.');
  }

  #definition(service: ServiceDeclaration): YamlNode {
    if (service.kind === 'alias') {
      const { target, deprecated, location } = service.alias;
      const id = this.context.id(target.id, target.location);
      const members = [
        ...settingNodes(settings({ alias: id, public: service.alias.public })),
        ...this.#values.deprecation(deprecated),
      ];
      return { ...(members.length === 1 ? scalar(`@${id}`) : map(members, 'block')), location };
    }
    const members = this.#values.specMembers(service.spec);
    if (service.kind === 'resource') {
      const exclude = service.exclude.map((pattern) => scalar(this.context.path(pattern)));
      const factories = service.factories?.map((pattern) => scalar(pattern)) ?? [];
      if (factories.length > 0)
        members.unshift(keyed('factories', factories.length > 1 ? list(factories) : factories[0]!));
      if (exclude.length > 0) members.unshift(keyed('exclude', list(exclude)));
      members.unshift(keyed('resource', scalar(this.context.path(service.resource))));
    }
    return { ...(members.length === 0 ? { text: '~' } : map(members, 'block')), location: service.spec.location };
  }
}
