import type {
  Block,
  Declarations,
  ExtensionBlock,
  ParameterDeclaration,
  ServiceDeclaration,
} from '../../model/declarations.js';
import { newSpec } from '../../model/service-spec.js';
import { KILN_NAMESPACE } from '../../model/xml-vocabulary.js';
import { placeComments } from '../printing/place-comments.js';
import { checkRules, scopeLevelsOf, settings, type PlainSetting } from '../printing/plain-settings.js';
import { PrintContext, type PrintOptions } from '../printing/print-context.js';
import { childrenOf, commentLines, element, isXmlName, layOut, type XmlNode } from './xml-layout.js';
import { XmlValues } from './xml-values.js';

export function printXml(declarations: Declarations, options: PrintOptions): string {
  const printer = new XmlPrinter(new PrintContext(declarations, options));
  const children = [
    ...printer.sections(declarations),
    ...declarations.whens.map((when) =>
      element('when', [['env', when.environment]], printer.sections(when), when.location),
    ),
  ];
  const prefixes = Array.from(printer.prefixes, ([namespace, prefix]): PlainSetting => [`xmlns:${prefix}`, namespace]);
  const root = element('container', [['xmlns', KILN_NAMESPACE], ...prefixes], children);
  const { header, footer } = placeComments(declarations.comments, children, childrenOf);
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    ...commentLines(header),
    ...layOut(root),
    ...commentLines(footer),
    '',
  ].join('\n');
}

class XmlPrinter {
  /** By namespace. */
  readonly prefixes = new Map<string, string>();
  readonly #values: XmlValues;

  constructor(readonly context: PrintContext) {
    this.#values = new XmlValues(context);
  }

  sections(block: Block): XmlNode[] {
    const { context } = this;
    const { defaults } = block;
    const section = (name: string, children: XmlNode[]): XmlNode[] =>
      children.length > 0 ? [element(name, [], children)] : [];
    const imports = block.imports.map(({ resource, type, ignoreErrors, location }) =>
      element(
        'import',
        settings({ resource: context.path(resource), type, 'ignore-errors': ignoreErrors }),
        [],
        location,
      ),
    );
    const levels = scopeLevelsOf(block);
    checkRules(block.instanceof, context);
    const services = [
      ...(defaults ? [this.#values.service('defaults', [], { ...newSpec(defaults.location), ...defaults })] : []),
      ...block.instanceof.map(({ type, spec }) =>
        this.#values.service('instanceof', [['id', context.code(type)]], spec),
      ),
      ...block.services.map((service) => this.#service(service)),
    ];
    const parameters = block.parameters.map((parameter) => this.#parameter(parameter));
    return [
      ...section(
        'extensions',
        block.registrations.map((each) => element('extension', [], context.registration(each), each.location)),
      ),
      ...section('scopes', levels?.names.map((name) => element('scope', [], name, levels.location)) ?? []),
      ...section('imports', imports),
      ...section('parameters', parameters),
      ...block.extensions.map((extension) => this.#extension(extension)),
      ...section('services', services),
    ];
  }

  #parameter(parameter: ParameterDeclaration): XmlNode {
    const { name, deprecated, location } = parameter;
    const attributes = settings({
      key: name,
      deprecated: deprecated && (deprecated.message || true),
      'deprecated-package': deprecated?.package,
      'deprecated-version': deprecated?.version,
    });
    return { ...this.#values.holder('parameter', attributes, this.context.parameterValue(parameter)), location };
  }

  #extension(extension: ExtensionBlock): XmlNode {
    const namespace = this.context.namespace(extension);
    let prefix = this.prefixes.get(namespace);
    if (prefix === undefined) {
      const wanted = this.context.prefix(extension);
      const taken = new Set(this.prefixes.values());
      prefix = isXmlName(wanted) ? wanted : 'extension';
      for (let count = 2; taken.has(prefix); count++) prefix = `extension${count}`;
      this.prefixes.set(namespace, prefix);
    }
    return { ...this.#values.data.config(prefix, 'config', extension.config, true), location: extension.location };
  }

  #service(service: ServiceDeclaration): XmlNode {
    const { context } = this;
    switch (service.kind) {
      case 'service':
        return this.#values.service(
          service.spec.stack ? 'stack' : 'service',
          [['id', context.id(service.id, service.spec.location)]],
          service.spec,
        );
      case 'alias': {
        const { target, deprecated, location } = service.alias;
        const attributes = {
          id: context.id(service.id, location),
          alias: context.id(target.id, target.location),
          public: service.alias.public,
        };
        return element('service', settings(attributes), this.#values.deprecation(deprecated), location);
      }
      case 'resource': {
        const { factories = [] } = service;
        const attributes = {
          namespace: service.id === service.resource ? undefined : service.id,
          resource: context.path(service.resource),
          factories: factories.length === 1 ? factories[0] : undefined,
        };
        const exclude = service.exclude.map((pattern) => element('exclude', [], context.path(pattern)));
        const patterns =
          factories.length > 1 ? factories.map((pattern) => element('factory-pattern', [], pattern)) : [];
        return this.#values.service('prototype', settings(attributes), service.spec, [...exclude, ...patterns]);
      }
    }
  }
}
