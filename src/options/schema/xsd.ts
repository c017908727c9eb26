import { readFileSync } from 'node:fs';
import path from 'node:path';
import { KILN_NAMESPACE, SYMFONY_NAMESPACE } from '../../model/xml-vocabulary.js';
import { keysOf } from '../option-keys.js';
import { isContainer, type OptionSpec, type SpecOf } from '../option-spec.js';
import {
  asJson,
  distinct,
  keyedItemOf,
  rewrites,
  treeOf,
  UniqueNames,
  type DescribedExtension,
} from './described-extension.js';
import { deprecationOf, inlineJson, rulesOf } from './option-notes.js';
import { attributeForms } from './xsd-attribute.js';
import { schemaDocument, tag, textTag } from './xsd-text.js';

const CORE_XSD = path.join(__dirname, '../../../schema/services.xsd');
const XML_NAME =
  /^(?!xmlns$)[A-Za-z_\xc0-\xd6\xd8-\xf6\xf8-\xff\u0410-\u044f\u4e00-\u9fa5][\w.\xc0-\xd6\xd8-\xf6\xf8-\xff\u0410-\u044f\u4e00-\u9fa5-]*$/;

/**
 * The files to write beside one another, by name: `outFileName`, which imports the rest; the core schema under both its
 * namespaces, so that no path leads into node_modules; and one schema for each namespace.
 */
export function toXsd(extensions: readonly DescribedExtension[], outFileName: string): Map<string, string> {
  const umbrella = path.basename(outFileName);
  const stem = umbrella.replace(/\.xsd$/i, '');
  const names = new UniqueNames();
  const files = new Map([[umbrella, '']]);
  const imports: string[] = [];
  const add = (label: string, namespace: string, text: string): void => {
    const fileName = `${stem}.${names.next(label)}.xsd`;
    files.set(fileName, text);
    imports.push(tag('import', { namespace, schemaLocation: encodeURIComponent(fileName) }));
  };
  const core = readFileSync(CORE_XSD, 'utf8');
  add('kiln', KILN_NAMESPACE, core);
  add('symfony', SYMFONY_NAMESPACE, core.replaceAll(`"${KILN_NAMESPACE}"`, `"${SYMFONY_NAMESPACE}"`));
  for (const extension of distinct(extensions, 'namespace')) {
    add(extension.alias, extension.namespace, new XsdWriter().write(extension));
  }
  return files.set(umbrella, schemaDocument({}, imports));
}

/** Typed values, and elements of foreign namespaces, may stand in any element. */
const OTHER_ELEMENTS = tag('any', { namespace: '##other', processContents: 'skip' });
const OTHER_ATTRIBUTES = tag('anyAttribute', { namespace: '##other', processContents: 'skip' });
const ANY_ELEMENT = tag('any', { processContents: 'skip' });
const ANY_ATTRIBUTE = tag('anyAttribute', { processContents: 'skip' });

class XsdWriter {
  readonly #types: string[] = [];
  readonly #typeNames = new Map<OptionSpec | string, string>();
  readonly #names = new UniqueNames();

  write(extension: DescribedExtension): string {
    const { namespace } = extension;
    const spec = treeOf(extension);
    const root = tag('element', { name: 'config', type: this.#typeOf(spec, 'config') }, documentation(spec));
    const attributes = { xmlns: namespace, targetNamespace: namespace, elementFormDefault: 'qualified' };
    return schemaDocument(attributes, [root, ...this.#types]);
  }

  /** XML Schema 1.0 cannot check the text of an element that may hold a typed value, so every type is mixed. */
  #typeOf(spec: OptionSpec, label: string): string {
    const takesAnyKeys = spec.type === 'variable' || spec.type === 'map' || rewrites(spec, 'map');
    if (rewrites(spec, 'list') || (takesAnyKeys && spec.type !== 'object')) return this.#anything();
    // A list's own element is one of its items when it is repeated.
    if (spec.type === 'list') return this.#typeOf(spec.item, label);
    if (spec.type === 'object') return this.#define(spec, label, () => this.#members(spec, label));
    return this.#define('text', 'text', () => [repeated([OTHER_ELEMENTS]), OTHER_ATTRIBUTES]);
  }

  #anything(): string {
    return this.#define('anything', 'anything', () => [repeated([ANY_ELEMENT]), ANY_ATTRIBUTE]);
  }

  #define(key: OptionSpec | string, label: string, content: () => string[]): string {
    if (!this.#typeNames.has(key)) {
      const name = this.#names.next(label);
      this.#typeNames.set(key, name);
      this.#types.push(tag('complexType', { name, mixed: 'true' }, content()));
    }
    return this.#typeNames.get(key)!;
  }

  #members(spec: SpecOf<'object'>, label: string): string[] {
    const isRewritten = rewrites(spec, 'map');
    const elements: string[] = [];
    const attributes: string[] = [];
    for (const [key, { name, member, singular }] of keysOf(spec)) {
      if (!XML_NAME.test(key)) continue;
      const one = singular && !rewrites(member, 'list') ? oneItemOf(member) : member;
      const notes = documentation(member);
      elements.push(tag('element', { name: key, type: this.#typeOf(one, `${label}.${name}`) }, notes));
      const forms = isRewritten || (singular && rewrites(member, 'list')) ? undefined : attributeForms(one);
      attributes.push(tag('attribute', { name: key }, [...notes, ...(forms ? [forms] : [])]));
    }
    if (!isRewritten && !spec.extraKeys)
      return [repeated([...elements, OTHER_ELEMENTS]), ...attributes, OTHER_ATTRIBUTES];
    // A wildcard beside named elements would make the schema ambiguous.
    return [repeated([ANY_ELEMENT]), ...attributes, ANY_ATTRIBUTE];
  }
}

function oneItemOf(spec: OptionSpec): OptionSpec {
  if (spec.type === 'map') return keyedItemOf(spec) ?? spec;
  return spec.type === 'list' ? spec.item : spec;
}

function repeated(particles: readonly string[]): string {
  return tag('choice', { minOccurs: '0', maxOccurs: 'unbounded' }, particles);
}

/** A default is only described: a validator would write a declared one into every file. */
function documentation(spec: OptionSpec): string[] {
  const fallback = asJson(spec.default);
  const deprecation = deprecationOf(spec);
  const notes = [
    spec.info,
    isContainer(spec) && !spec.required ? undefined : rulesOf(spec),
    fallback === undefined ? undefined : `Default: ${inlineJson(fallback)}.`,
    deprecation && `Deprecated: ${deprecation}`,
  ].filter(Boolean);
  return notes.length === 0 ? [] : [tag('annotation', {}, [textTag('documentation', notes.join('\n'))])];
}
