import { spellingsIn, type Place } from '../../../model/service-settings.js';
import { isCodeReference } from '../../../model/value.js';
import { KILN_NAMESPACE, SYMFONY_NAMESPACE } from '../../../model/xml-vocabulary.js';
import { readLooseXml, type LooseElement } from './loose-xml.js';
import { CURSOR, part, type Meaning, type OptionPath, type Owner, type Span, type Spots } from './spot.js';

const PLACES = new Map<string, Place>([
  ['service', 'service'],
  ['stack', 'service'],
  ['prototype', 'resource'],
  ['instanceof', 'rule'],
  ['defaults', 'defaults'],
]);

/** Where an element stands: in which service, and in the call of which method. */
interface Context {
  readonly parent: string;
  readonly owner: Owner;
  readonly method?: string;
}

/** Finds the spots of XML, however much of it parses. Gives whether all did. */
export function findXmlSpots(text: string, spots: Spots): boolean {
  const { root, isWhole } = readLooseXml(text);
  if (root) visit(root, { parent: '', owner: {} }, spots);
  return isWhole;
}

function isOurs({ namespace }: LooseElement): boolean {
  return !namespace || namespace === KILN_NAMESPACE || namespace === SYMFONY_NAMESPACE;
}

function visit(element: LooseElement, context: Context, spots: Spots): void {
  if (!isOurs(element)) return visitOptions(element, [element.namespace!], spots);
  const name = element.name.text;
  const place = PLACES.get(name);
  const outer = PLACES.get(context.parent);
  if (outer && name.includes(CURSOR)) spots.add(element.name, { kind: 'word', choices: spellingsIn(outer).elements });
  const owner = place ? visitDefinition(element, place, spots) : context.owner;
  if (!place) visitPart(element, context, spots);
  const method = name === 'call' ? valueOf(element, 'method')?.text : undefined;
  for (const child of element.children) visit(child, { parent: name, owner, method }, spots);
}

function visitDefinition(element: LooseElement, place: Place, spots: Spots): Owner {
  const id = valueOf(element, 'id');
  const factory = element.children.find(({ name }) => name.text === 'factory');
  const made = { class: valueOf(element, 'class')?.text, factory: factory && valueOf(factory, 'function')?.text };
  const owner = place === 'rule' ? { class: id?.text } : { id: id?.text, ...made };
  if (place === 'rule') spots.add(id, { kind: 'code' });
  else spots.definition(id);
  for (const [key, { name, value }] of element.attributes) {
    if (value && key !== 'id') spots.setting(key.replaceAll('-', '_'), value, owner);
    if (!key.includes(CURSOR)) continue;
    spots.add(name, { kind: 'word', choices: spellingsIn(place).scalars.map((each) => each.replaceAll('_', '-')) });
  }
  return owner;
}

function visitPart(element: LooseElement, { parent, owner, method }: Context, spots: Spots): void {
  const name = element.name.text;
  const type = valueOf(element, 'type')?.text;
  const [service, ofClass] = [valueOf(element, 'service')?.text, valueOf(element, 'class')?.text];
  const calls: Meaning =
    name === 'call'
      ? { kind: 'method', owner }
      : service === undefined
        ? { kind: 'method', owner: ofClass ? { class: ofClass } : owner, isStatic: true }
        : { kind: 'method', owner: { id: service } };
  const isArgument = name === 'bind' || (name === 'argument' && (parent === 'call' || PLACES.has(parent)));
  const meanings: Record<string, Meaning | false> = {
    ...Object.fromEntries(['id', 'service', 'with', 'exclude'].map((key) => [key, { kind: 'id' }])),
    class: { kind: 'code' },
    function: { kind: 'code' },
    method: calls,
    tag: { kind: 'tag' },
    resource: { kind: 'path', role: 'import' },
    name: name === 'tag' && { kind: 'tag', defines: true },
    key: parent === 'parameters' && { kind: 'parameter', defines: true },
  };
  for (const [key, { value }] of element.attributes) {
    const meaning =
      Object.hasOwn(meanings, key) && name !== 'attribute' && (name !== 'tag' || key === 'name') && meanings[key];
    if (!value) continue;
    if (meaning) spots.add(value, meaning);
    else if (key === 'key' && isArgument) spots.argumentKey(value, owner, method);
    else if (key === 'expression') spots.expression(value);
    else if (key === 'methods') for (const word of wordsOf(value)) spots.add(word, { kind: 'method', owner });
    else spots.text(value);
  }
  for (const text of element.texts) {
    if (type === 'expression') spots.expression(text);
    else if (type === 'constant' || name === 'extension') spots.add(text, { kind: 'code' });
    else if (name === 'type-argument' && isCodeReference(text.text)) spots.add(text, { kind: 'code' });
    else if (name === 'exclude')
      spots.add(text, parent === 'prototype' ? { kind: 'path', role: 'scan' } : { kind: 'id' });
    else if (name === 'tag') spots.add(text, { kind: 'tag', defines: true });
    else spots.text(text);
  }
}

function visitOptions(element: LooseElement, path: OptionPath, spots: Spots): void {
  spots.add(element.name, { kind: 'option', path });
  for (const [key, { name, value }] of element.attributes) {
    spots.add(name, { kind: 'option', path: [...path, key] });
    if (value) spots.optionValue(value, [...path, key]);
  }
  for (const text of element.texts) spots.optionValue(text, path);
  for (const child of element.children) {
    if (isOurs(child)) visit(child, { parent: '', owner: {} }, spots);
    else visitOptions(child, [...path, child.name.text], spots);
  }
}

function valueOf({ attributes }: LooseElement, name: string): Span | undefined {
  return attributes.get(name)?.value;
}

function wordsOf(span: Span): Span[] {
  return Array.from(span.text.matchAll(/[^\s,]+/g), ({ 0: word, index }) => part(span, index, index + word.length));
}
