import { splitTypeAndName } from '../../../model/id.js';
import { isCodeReference } from '../../../model/value.js';
import { takesArgument } from '../../../runtime/env-expression.js';
import type { OptionEntry } from '../build/messages.js';

/** Stands where the cursor is while text is read for completion. It is a letter, so every format takes it in a name. */
export const CURSOR = 'ǂ';

/** A piece of a file, by its offsets. */
export interface Span {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/** What the text says of the service whose parameters or methods are meant. */
export interface Owner {
  readonly id?: string;
  readonly class?: string;
  /** A function's reference. */
  readonly factory?: string;
}

/** An option's place: the alias or the namespace of its extension, and then its keys. */
export type OptionPath = readonly (string | number)[];

export type Meaning =
  | { readonly kind: 'id' | 'parameter' | 'tag'; readonly defines?: boolean }
  | { readonly kind: 'code' | 'lifetime' }
  | { readonly kind: 'processor'; readonly isLast?: boolean }
  /** `load` is relative to the project, and the others to their file. */
  | { readonly kind: 'path'; readonly role: 'import' | 'load' | 'scan' }
  /** `$name`, as a key of the arguments of the owner or of its method. */
  | { readonly kind: 'argument'; readonly owner: Owner; readonly method?: string }
  | { readonly kind: 'method'; readonly owner: Owner; readonly isStatic?: boolean }
  | { readonly kind: 'option' | 'optionValue'; readonly path: OptionPath }
  /** One of the format's own words. */
  | { readonly kind: 'word'; readonly choices: readonly string[] };

/** A name in a config file, and what it names. */
export type Spot = Span &
  Meaning & {
    /** It is a script's own identifier, and `text` is the reference that its import amounts to. */
    readonly isImported?: boolean;
    /** What half-typed text still lacks after it. */
    readonly closer?: string;
  };

export type OptionFinder = (path: OptionPath) => OptionEntry | undefined;

const PLACEHOLDER = new RegExp(`%%|%([^%\\s]+)%|%([^%\\s]*${CURSOR}[\\w.:)-]*)`, 'g');
const CALL_IN_EXPRESSION = /\b(service|parameter|hasParameter|env)\(\s*(?:''|\\"|&apos;|&quot;|['"])([^'"&\\]*)/dg;

export function isDefinition(spot: Spot): boolean {
  return 'defines' in spot && spot.defines === true;
}

export function part({ start, text }: Span, from: number, to = text.length): Span {
  return { start: start + from, end: start + to, text: text.slice(from, to) };
}

/** Collects the spots of one file, and knows the forms of text that all formats share. */
export class Spots {
  readonly all: Spot[] = [];

  constructor(readonly optionAt: OptionFinder) {}

  add(span: Span | undefined, meaning: Meaning, closer?: string): void {
    if (!span?.text) return;
    const hasPlaceholder = meaning.kind !== 'parameter' && meaning.kind !== 'option' && span.text.includes('%');
    // An import with a placeholder still tells which files may be config.
    if (!hasPlaceholder || meaning.kind === 'path') this.all.push({ ...span, ...meaning, closer });
    if (hasPlaceholder) this.text(span);
  }

  /** The id of a definition, which may be a type and a parameter's name. */
  definition(span: Span | undefined): void {
    const { type, parameter } = splitTypeAndName(span?.text ?? '');
    if (span && type && parameter) this.add(part(span, 0, type.length), { kind: 'code' });
    else this.add(span, { kind: 'id', defines: true });
  }

  /** Text that may hold `%parameters%` and `%env()%`. */
  text(span: Span): void {
    for (const { 1: whole, 2: open, index } of span.text.matchAll(PLACEHOLDER)) {
      const name = whole ?? open;
      if (name === undefined) continue;
      const inside = part(span, index + 1, index + 1 + name.length);
      const closer = whole === undefined ? '%' : '';
      if (!name.startsWith('env(')) this.add(inside, { kind: 'parameter' }, closer);
      else this.variable(part(inside, 4, name.replace(/\)$/, '').length));
    }
  }

  /** `int:default:port:PORT`. */
  variable(span: Span): void {
    const words = span.text.split(':');
    for (let [at, from] = [0, 0]; at < words.length; from += words[at++]!.length + 1) {
      const word = part(span, from, from + words[at]!.length);
      const [before, isLast] = [words[at - 1] ?? '', at === words.length - 1];
      if (before === 'default') this.add(word, { kind: 'parameter' });
      else if (!takesArgument(before) && (!isLast || word.text.includes(CURSOR)))
        this.add(word, { kind: 'processor', isLast });
    }
  }

  expression(span: Span): void {
    for (const { 1: name, indices } of span.text.matchAll(CALL_IN_EXPRESSION)) {
      const argument = part(span, ...indices![2]!);
      if (name === 'env') this.variable(argument);
      else this.add(argument, { kind: name === 'service' ? 'id' : 'parameter' });
    }
  }

  /** Text in which `@` starts a service or an expression. */
  value(span: Span): void {
    const [mark = ''] = /^@(?:[@=]|>?\??)/.exec(span.text) ?? [];
    if (mark === '' || mark === '@@') this.text(span);
    else if (mark === '@=') this.expression(span);
    else this.add(part(span, mark.length), { kind: 'id' });
  }

  /** `./db.ts#connect` or `./db.ts#Db::open`. */
  callable(span: Span): void {
    const split = span.text.lastIndexOf('::');
    const code = part(span, 0, split < 0 ? undefined : split);
    this.add(code, { kind: 'code' });
    if (split >= 0) this.add(part(span, split + 2), { kind: 'method', owner: { class: code.text }, isStatic: true });
  }

  /** `$name`, `./mail.ts#Mailer` or both. */
  argumentKey(span: Span | undefined, owner: Owner, method?: string): void {
    if (!span) return;
    const { type = '', parameter } = splitTypeAndName(span.text);
    if (isCodeReference(type)) this.add(part(span, 0, type.length), { kind: 'code' });
    if (parameter !== undefined || (span.text.includes(CURSOR) && !isCodeReference(type)))
      this.add(part(span, parameter === undefined || !type ? 0 : type.length + 1), { kind: 'argument', owner, method });
  }

  /** The value of a service's key that takes a single word or name. `key` is spelt as in YAML. */
  setting(key: string, span: Span, owner: Owner): void {
    const meaning = meaningOfSetting(key, span.text, owner);
    if (meaning) this.add(span, meaning);
    else this.text(span);
  }

  optionValue(span: Span, path: OptionPath): void {
    const type = this.optionAt(path)?.type;
    if (type === 'service') this.value(span);
    else if (type === 'code') this.add(span, { kind: 'code' });
    else if (type === 'path' && /^\.\.?\//.test(span.text)) this.add(span, { kind: 'path', role: 'scan' });
    else this.add(span, { kind: 'optionValue', path });
  }
}

function meaningOfSetting(key: string, text: string, owner: Owner): Meaning | undefined {
  const isFlag = text === 'true' || text === 'false';
  switch (key) {
    case 'class':
    case 'value':
      return { kind: 'code' };
    case 'alias':
    case 'parent':
    case 'decorates':
      return { kind: 'id' };
    case 'decoration_inner_name':
      return { kind: 'id', defines: true };
    case 'resource':
    case 'exclude':
      return { kind: 'path', role: 'scan' };
    case 'lifetime':
      return { kind: 'lifetime' };
    case 'constructor':
      return { kind: 'method', owner, isStatic: true };
    case 'lazy':
      return isCodeReference(text) ? { kind: 'code' } : undefined;
    case 'dispose':
    case 'init':
    case 'start':
    case 'stop':
    case 'on_success':
    case 'on_failure':
      return isFlag ? undefined : isCodeReference(text) ? { kind: 'code' } : { kind: 'method', owner };
    default:
      return undefined;
  }
}
