import type { Block, ServiceDeclaration } from '../../model/declarations.js';
import { spellingsIn, type NestedSetting, type Place } from '../../model/service-settings.js';
import {
  newSpec,
  type AliasSpec,
  type Case,
  type Deprecation,
  type Interception,
  type MethodCall,
  type ServiceSpec,
  type ServiceValue,
  type TypeArgument,
  type TypeRule,
} from '../../model/service-spec.js';
import { toTypeArgument } from '../../model/type-argument.js';
import { codeRef, reference, type Callable, type InlineValue, type ReferenceValue } from '../../model/value.js';
import { trimXml } from '../../model/xml-vocabulary.js';
import type { Fields, Shape } from '../syntax/fields.js';
import { invalid } from '../syntax/file-faults.js';
import {
  assignSaid,
  readAlias,
  readDeprecation,
  readOnMissing,
  readSettings,
  SCAN_KEYS,
  toDefaults,
  type Said,
} from '../syntax/service-settings.js';
import { readCallable } from '../syntax/value-forms.js';
import { readTag } from './read-tag.js';
import { TYPED, XmlValueReader } from './value-reader.js';
import { attributeOf, isForeign, shapeOf, type XmlFile } from './xml-file.js';
import type { XmlElement } from './xml-tree.js';

interface ElementShape extends Shape {
  readonly children: readonly string[];
}

const ARGUMENTS = ['argument', ...TYPED];

function scalarsIn(place: Place): string[] {
  return spellingsIn(place).scalars;
}

function childrenIn(place: Place): string[] {
  return spellingsIn(place).elements.flatMap((name) => (name === 'argument' ? ARGUMENTS : name));
}

const SERVICE: ElementShape = {
  ...shapeOf('service', ['id', ...scalarsIn('service'), 'alias']),
  children: childrenIn('service'),
};
const PROTOTYPE: ElementShape = {
  ...shapeOf('prototype', [...SCAN_KEYS, ...scalarsIn('resource')]),
  children: [...childrenIn('resource'), 'exclude', 'factory-pattern'],
};
const RULE: ElementShape = { ...shapeOf('instanceof', ['id', ...scalarsIn('rule')]), children: childrenIn('rule') };
const DEFAULTS: ElementShape = { ...shapeOf('defaults', scalarsIn('defaults')), children: childrenIn('defaults') };
const STACK: ElementShape = { ...shapeOf('stack', ['id', 'public']), children: ['service', 'deprecated'] };
const ALIAS: Shape = { name: 'an alias', keys: ['id', 'alias', 'public'] };
const CALL = shapeOf('call', ['method', 'returns_clone']);
const INTERCEPT = shapeOf('intercept', ['with', 'methods', 'on_invalid']);
const TYPE_ARGUMENT = shapeOf('type-argument');
const DEPRECATED = shapeOf('deprecated', ['package', 'version']);
const CALLABLES = {
  factory: shapeOf('factory', ['class', 'service', 'method', 'function', 'expression']),
  configurator: shapeOf('configurator', ['class', 'service', 'method', 'function']),
};

/** Reads `<services>`. */
export class XmlServiceReader {
  readonly values: XmlValueReader;

  constructor(readonly file: XmlFile) {
    this.values = new XmlValueReader(file, (element) => this.#inline(element));
  }

  readServices(services: XmlElement, block: Block): void {
    const { file } = this;
    const children = file.onlyChildren(services, ['service', 'prototype', 'stack', 'defaults', 'instanceof']);
    for (const child of services.children.filter(isForeign)) {
      file.refuseChild(child, services, "An extension's block goes directly in <container> or <when>.");
    }
    const defaults = file.single(children, 'defaults');
    if (defaults) file.faults.attempt(() => (block.defaults = toDefaults(this.#spec(defaults, DEFAULTS).spec)));

    // As in Symfony, a second rule for one type replaces the first.
    const rules = new Map<string | undefined, TypeRule>();
    for (const child of children) {
      const id = attributeOf(child, 'id');
      if (child.name === 'instanceof') file.faults.about('The rule for', id, () => rules.set(id, this.#rule(child)));
      else if (child.name !== 'defaults')
        file.faults.about('Service', id, () => block.services.push(this.#declaration(child)));
    }
    for (const rule of rules.values()) block.instanceof.push(rule);
  }

  #rule(element: XmlElement): TypeRule {
    const { spec } = this.#spec(element, RULE);
    return { type: codeRef(this.file.required(element, 'id'), spec.location), spec };
  }

  #declaration(element: XmlElement): ServiceDeclaration {
    const { file } = this;
    if (element.name === 'prototype') {
      const { spec, fields, children } = this.#spec(element, PROTOTYPE);
      const resource = file.required(element, 'resource');
      const id = attributeOf(element, 'namespace') || resource;
      const exclude = file.texts(fields, children, 'exclude');
      const factories = file.texts(fields, children, 'factories', 'factory-pattern');
      if (factories.includes('')) invalid('<factory-pattern> needs a pattern, such as make*.', spec.location);
      return { kind: 'resource', id, resource, exclude, factories: factories.length > 0 ? factories : undefined, spec };
    }
    const id = file.required(element, 'id');
    if (element.name === 'stack') {
      const { spec, children } = this.#spec(element, STACK);
      spec.stack = file.faults.each(named(children, 'service'), (layer) => this.#layer(layer));
      return { kind: 'service', id, spec };
    }
    const alias = this.#alias(element);
    return alias ? { kind: 'alias', id, alias } : { kind: 'service', id, spec: this.#spec(element, SERVICE).spec };
  }

  #layer(element: XmlElement): ServiceSpec {
    const alias = this.#alias(element);
    return alias ? { ...newSpec(alias.location), parent: alias.target } : this.#spec(element, SERVICE).spec;
  }

  #inline(element: XmlElement): InlineValue | ReferenceValue {
    const location = this.file.at(element);
    const alias = this.#alias(element);
    return alias
      ? reference(alias.target.id, location)
      : { kind: 'inline', spec: this.#spec(element, SERVICE).spec, location };
  }

  #alias(element: XmlElement): AliasSpec | undefined {
    if (attributeOf(element, 'alias') === undefined) return undefined;
    const deprecated = this.#deprecation(this.file.onlyChildren(element, ['deprecated']));
    return readAlias(this.file.fields(element, ALIAS), deprecated, this.file.at(element));
  }

  #spec(
    element: XmlElement,
    shape: ElementShape,
  ): { spec: ServiceSpec; fields: Fields; children: readonly XmlElement[] } {
    const fields = this.file.fields(element, shape);
    const children = this.file.onlyChildren(element, shape.children);
    return { spec: readSettings(this.#body(element, children), fields), fields, children };
  }

  /** What the children say. */
  #body(element: XmlElement, children: readonly XmlElement[]): ServiceSpec {
    const { file, values } = this;
    const spec = newSpec(file.at(element));
    if (children.length === 0) return spec;
    const all = <T>(names: string | string[], read: (elements: XmlElement[]) => T): T | undefined => {
      const elements = named(children, names);
      return elements.length > 0 ? file.faults.attempt(() => read(elements)) : undefined;
    };
    return assignSaid(spec, {
      arguments: all(ARGUMENTS, (list) => values.arguments(list, attributeOf(element, 'parent') !== undefined)),
      typeArguments: all('type-argument', (list) => file.faults.each(list, (type) => this.#typeArgument(type))),
      properties: all('property', (list) => values.entries(list, 'name')),
      bindings: all('bind', (list) => values.entries(list, 'key')),
      calls: all('call', (list) => file.faults.each(list, (call) => this.#call(call))),
      interceptors: all('intercept', (list) => file.faults.each(list, (each) => this.#interceptor(each))),
      cases: all('case', (list) => file.faults.each(list, (each) => this.#case(each))),
      defaultCase: all('default', (list) => this.#service(file.single(list, 'default')!)),
      dependsOn: all('depends-on', (list) => file.faults.each(list, (each) => this.#service(each))),
      tags: all('tag', (list) => file.faults.each(list, (tag) => readTag(tag, values))),
      factory: all('factory', (list) => this.#callable(file.single(list, 'factory')!, 'factory')),
      configurator: all('configurator', (list) => this.#callable(file.single(list, 'configurator')!, 'configurator')),
      deprecated: this.#deprecation(children),
    } satisfies Said<NestedSetting>);
  }

  #typeArgument(element: XmlElement): TypeArgument {
    const { file } = this;
    file.fields(element, TYPE_ARGUMENT);
    return toTypeArgument(trimXml(file.text(element)), file.at(element));
  }

  #call(element: XmlElement): MethodCall {
    const { file } = this;
    return {
      returnsClone: file.fields(element, CALL).flag('returns_clone') ?? false,
      method: file.required(element, 'method'),
      arguments: this.values.arguments(file.onlyChildren(element, ARGUMENTS)),
      location: file.at(element),
    };
  }

  #interceptor(element: XmlElement): Interception {
    const { file } = this;
    const location = file.at(element);
    const fields = file.fields(element, INTERCEPT);
    const children = file.onlyChildren(element, ['option', 'service']);
    const [id, inline] = [fields.text('with'), file.single(children, 'service')];
    if (!id === !inline) invalid('<intercept> needs either a "with" or a <service> inside it.', location);
    const entries = this.values.entries(named(children, 'option'), 'key');
    return {
      with: inline ? this.#inline(inline) : reference(id!, location, readOnMissing(fields, 'on_invalid')),
      methods: fields
        .text('methods')
        ?.trim()
        .split(/[\s,]+/),
      options: entries.length > 0 ? { kind: 'map', entries, location } : undefined,
      location,
    };
  }

  #case(element: XmlElement): Case {
    const key = attributeOf(element, 'value') ?? this.file.required(element, 'value');
    return { key, value: this.#service(element, ['value']), location: this.file.at(element) };
  }

  /** An element that names a service, or holds one. */
  #service(element: XmlElement, otherKeys: readonly string[] = []): ServiceValue {
    const { file } = this;
    const location = file.at(element);
    const fields = file.fields(element, shapeOf(element.name, [...otherKeys, 'service', 'on_invalid']));
    const [id, inline] = [fields.text('service'), file.single(file.onlyChildren(element, ['service']), 'service')];
    if (!id === !inline) invalid(`<${element.name}> needs either a "service" or a <service> inside it.`, location);
    return inline ? this.#inline(inline) : reference(id!, location, readOnMissing(fields, 'on_invalid'));
  }

  #callable(element: XmlElement, role: keyof typeof CALLABLES): Callable {
    const { file } = this;
    const location = file.at(element);
    const fields = file.fields(element, CALLABLES[role]);
    const inline = file.single(file.onlyChildren(element, ['service']), 'service');
    const [method, id, source, owner] = [
      fields.text('method'),
      fields.text('service'),
      fields.text('expression'),
      fields.code('class'),
    ];
    const whole = fields.node('function');
    if ([inline, id, source, owner, whole].filter(Boolean).length > 1 || (method && (whole ?? source))) {
      invalid(
        `<${role}> says in more than one way what to call.`,
        location,
        'Keep a function, or a class or service with a method.',
      );
    }
    if (whole?.kind === 'literal') return readCallable(whole, role);
    if (source) return { kind: 'expression', source, location };
    if (inline) return { kind: 'method', service: this.#inline(inline), method, location };
    if (id) return { kind: 'method', service: reference(id, fields.node('service')!.location), method, location };
    if (method && (owner ?? role === 'factory')) return { kind: 'static', class: owner, method, location };
    return invalid(`<${role}> needs a "function", a "service", or a "class" and a "method".`, location);
  }

  #deprecation(children: readonly XmlElement[]): Deprecation | undefined {
    const element = this.file.single(children, 'deprecated');
    return element && readDeprecation(this.file.fields(element, DEPRECATED), trimXml(this.file.text(element)));
  }
}

function named(elements: readonly XmlElement[], names: string | string[]): XmlElement[] {
  return elements.filter(({ name }) => (typeof names === 'string' ? name === names : names.includes(name)));
}
