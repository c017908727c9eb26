import { isMap, isPair, isScalar, isSeq, parseDocument, Scalar, type Node } from 'yaml';
import { TAGS } from '../../../formats/syntax/data-node.js';
import { spellingsIn, type Place } from '../../../model/service-settings.js';
import { isCodeReference } from '../../../model/value.js';
import { CURSOR, type OptionPath, type Owner, type Span, type Spots } from './spot.js';

type Maybe = Node | null | undefined;

const SECTIONS = ['services', 'parameters', 'imports', 'extensions', 'scopes'];
const HALF_TYPED_TAG = new RegExp(`(?<=[\\s[,])![!\\w]*${CURSOR}\\w*`);
const OTHER_SERVICE_KEYS = ['alias', 'resource', 'exclude', 'factories', 'stack'];

/** Finds the spots of YAML or JSON, however much of it parses. Gives whether all did. */
export function findYamlSpots(text: string, spots: Spots): boolean {
  const document = parseDocument(text, {
    schema: 'failsafe',
    uniqueKeys: false,
    logLevel: 'silent',
    prettyErrors: false,
  });
  new YamlSpots(text, spots).block(document.contents);
  // The library takes no such letter in a tag.
  const tag = HALF_TYPED_TAG.exec(text);
  if (tag)
    spots.add({ start: tag.index, end: tag.index + tag[0].length, text: tag[0] }, { kind: 'word', choices: TAGS });
  return document.errors.length === 0;
}

/** Gives text with the cursor in it what a half-typed line lacks: the end of a quote, or a key's colon. */
export function mendYaml(text: string): string {
  const at = text.indexOf(CURSOR);
  const [before, after] = [/[^\r\n]*$/.exec(text.slice(0, at))![0], /^[^\r\n]*/.exec(text.slice(at))![0]];
  const quote = /^(?:[^'"]|'[^']*'|"[^"]*")*(['"])/.exec(before + after);
  const isOpen = quote && !(before + after).includes(quote[1]!, quote[0].length);
  const isLoneKey = /^\s*(?:[^\s:'"#[{-][^\s:]*|'[^']*'|"[^"]*")\s*$/.test(before + after + (isOpen ? quote[1] : ''));
  const end = at + (isOpen ? /^[^\s,\]}]*/.exec(after)![0] : after.trimEnd()).length;
  return text.slice(0, end) + (isOpen ? quote[1] : '') + (isLoneKey ? ':' : '') + text.slice(end);
}

class YamlSpots {
  constructor(
    private readonly source: string,
    private readonly spots: Spots,
  ) {}

  block(node: Maybe): void {
    for (const [key, value] of this.#entries(node)) {
      if (key.text.startsWith('when@')) for (const each of this.#blocks(value)) this.block(each);
      else if (key.text === 'services') this.#services(value);
      else if (key.text === 'parameters') this.#parameters(value);
      else if (key.text === 'extensions') for (const each of this.#spans(value)) this.spots.add(each, { kind: 'code' });
      else if (key.text === 'imports') for (const each of items(value)) this.#import(each);
      else if (key.text !== 'scopes' && key.text !== '$schema') {
        this.spots.add(key, { kind: 'option', path: [key.text] });
        this.#words(key, SECTIONS);
        for (const each of this.#blocks(value)) this.#options(each, [key.text]);
      }
    }
  }

  #blocks(node: Maybe): Maybe[] {
    const [tag, inner] = this.#untagged(node);
    return tag === '!blocks' ? items(inner) : [node];
  }

  #import(node: Maybe): void {
    this.spots.add(this.#span(this.#field(node, 'resource') ?? node), { kind: 'path', role: 'import' });
  }

  #parameters(node: Maybe): void {
    for (const [key, value] of this.#entries(node)) {
      this.spots.add(key, { kind: 'parameter', defines: true });
      this.#value(value);
    }
  }

  #options(node: Maybe, path: OptionPath): void {
    const span = this.#span(node);
    if (this.#untagged(node)[0]) return this.#value(node);
    if (span) return this.spots.optionValue(span, path);
    if (isSeq(node)) items(node).forEach((item, at) => this.#options(item, [...path, at]));
    for (const [key, value] of this.#entries(node)) {
      this.spots.add(key, { kind: 'option', path: [...path, key.text] });
      this.#options(value, [...path, key.text]);
    }
  }

  #services(node: Maybe): void {
    for (const [key, value] of this.#entries(node)) {
      if (key.text === '_defaults') this.#definition(value, {}, 'defaults');
      else if (key.text === '_instanceof') {
        for (const [type, rule] of this.#entries(value)) {
          this.spots.add(type, { kind: 'code' });
          this.#definition(rule, { class: type.text }, 'rule');
        }
      } else {
        const isScan = this.#field(value, 'resource') !== undefined;
        if (!isScan) this.spots.definition(key);
        this.#definition(value, isScan ? {} : { id: key.text }, isScan ? 'resource' : 'service');
      }
    }
  }

  #definition(node: Maybe, named: Owner, place: Place = 'service'): void {
    if (!isMap(node)) return this.#value(node);
    const textOf = (key: string): string | undefined => this.#span(this.#field(node, key))?.text;
    const owner = { ...named, class: textOf('class') ?? named.class, factory: textOf('factory') };
    const { scalars, nested } = spellingsIn(place);
    for (const [key, value] of this.#entries(node)) {
      if (/[$#/]/.test(key.text)) {
        this.spots.argumentKey(key, owner);
        this.#value(value);
        continue;
      }
      this.#words(key, [
        ...scalars,
        ...nested,
        ...(place === 'service' || place === 'resource' ? OTHER_SERVICE_KEYS : []),
      ]);
      this.#setting(key.text, value, owner);
    }
  }

  #setting(key: string, node: Maybe, owner: Owner): void {
    switch (key) {
      case 'arguments':
      case 'bind':
        return this.#arguments(node, owner);
      case 'factory':
      case 'configurator':
        return this.#callable(node, owner);
      case 'calls':
        return items(node).forEach((call) => this.#call(call, owner));
      case 'tags':
        return items(node).forEach((tag) => this.#tag(tag));
      case 'type_arguments':
        return this.#spans(node).forEach(
          (type) => isCodeReference(type.text) && this.spots.add(type, { kind: 'code' }),
        );
      case 'stack':
        return (isMap(node) ? this.#entries(node).map(([, layer]) => layer) : items(node)).forEach((layer) =>
          this.#definition(layer, {}),
        );
      case 'intercept':
        for (const method of items(node).flatMap((each) => this.#spans(this.#field(each, 'methods'))))
          this.spots.add(method, { kind: 'method', owner });
        return this.#value(node);
      case 'properties':
      case 'cases':
      case 'default':
      case 'depends_on':
        return this.#value(node);
      case '<<':
        return this.#definition(node, owner);
      default:
        if (node?.tag) return this.#value(node);
        return this.#spans(node).forEach((span) => this.spots.setting(key, span, owner));
    }
  }

  #arguments(node: Maybe, owner: Owner, method?: string): void {
    for (const [key] of this.#entries(node)) this.spots.argumentKey(key, owner, method);
    this.#value(node);
  }

  #callable(node: Maybe, own: Owner): void {
    const [target, name] = items(node);
    const span = this.#span(target);
    const isService = !span || !!target?.tag || (span.text.startsWith('@') && !/^@\w[\w.-]*\/[^#]+#/.test(span.text));
    const isOwnClass = /^(?:~|null)$/.test(span?.text ?? '');
    if (isService) this.#value(target);
    else if (!isOwnClass) this.spots.callable(span);
    const isInstance = isService && target?.tag !== '!const';
    const owner = isOwnClass ? own : isInstance ? { id: span?.text.slice(1) } : { class: span?.text };
    this.spots.add(this.#span(name), { kind: 'method', owner, isStatic: !isInstance });
  }

  #call(node: Maybe, owner: Owner): void {
    const [[key, value] = []] = this.#entries(node);
    const named = this.#field(node, 'method');
    const [name, args] = named ? [named, this.#field(node, 'arguments')] : items(node);
    const method = isMap(node) && !named ? key : this.#span(name);
    this.spots.add(method, { kind: 'method', owner });
    this.#arguments(isMap(node) && !named ? value : args, owner, method?.text);
  }

  #tag(node: Maybe): void {
    const name = this.#span(this.#field(node, 'name') ?? node) ?? this.#entries(node)[0]?.[0];
    this.spots.add(name, { kind: 'tag', defines: true });
    for (const [key, value] of this.#entries(node)) if (key.text !== 'name') this.#value(value);
  }

  #value(tagged: Maybe): void {
    const [tag, node] = this.#untagged(tagged);
    const first = (key: string): Span | undefined => this.#span(this.#field(node, key) ?? node);
    switch (tag ?? '') {
      case '!const':
        return this.spots.add(this.#span(node), { kind: 'code' });
      case '!reference':
        return this.spots.add(first('id'), { kind: 'id' });
      case '!service':
        return this.#definition(withoutTag(node), {});
      case '!closure':
        return this.#callable(withoutTag(node), {});
      case '!tagged':
      case '!tagged_iterator':
      case '!tagged_locator':
        for (const id of this.#spans(this.#field(node, 'exclude'))) this.spots.add(id, { kind: 'id' });
        return this.spots.add(first('tag'), { kind: 'tag' });
    }
    const span = this.#span(node);
    for (const [key] of this.#entries(node)) this.spots.text(key);
    if (span) this.spots.value(span);
    else
      for (const each of isSeq(node) ? items(node) : this.#entries(node).map(([, value]) => value)) this.#value(each);
  }

  #words(span: Span, choices: readonly string[]): void {
    if (span.text.includes(CURSOR)) this.spots.add(span, { kind: 'word', choices });
  }

  /** JSON writes a tag as a map of one key. */
  #untagged(node: Maybe): [tag: string | undefined, node: Maybe] {
    const [[key, value] = [], more] = this.#entries(node);
    return key && !more && TAGS.includes(key.text) ? [key.text, value] : [node?.tag, node];
  }

  #entries(node: Maybe): [key: Span, value: Maybe][] {
    return (isMap(node) ? node.items : []).flatMap(({ key, value }) => {
      const span = this.#span(key as Maybe);
      return span ? [[span, value] as [Span, Maybe]] : [];
    });
  }

  #field(node: Maybe, name: string): Maybe {
    return this.#entries(node).find(([key]) => key.text === name)?.[1];
  }

  #spans(node: Maybe): Span[] {
    return items(node).flatMap((item) => this.#span(item) ?? []);
  }

  /** A scalar as it is written, without its quotes. */
  #span(node: Maybe): Span | undefined {
    if (!isScalar(node) || !node.range) return undefined;
    const isQuoted = node.type === Scalar.QUOTE_SINGLE || node.type === Scalar.QUOTE_DOUBLE;
    const [from, to] = node.range;
    const [start, end] = isQuoted ? [from + 1, this.source[to - 1] === this.source[from] ? to - 1 : to] : [from, to];
    return { start, end, text: this.source.slice(start, end) };
  }
}

function withoutTag(node: Maybe): Maybe {
  return node && Object.assign(node.clone() as Node, { tag: undefined });
}

/** The items of a list. Anything else is its own only item. */
function items(node: Maybe): Maybe[] {
  return isSeq(node) ? (node.items.filter((item) => !isPair(item)) as Maybe[]) : node ? [node] : [];
}
