import type { Span } from './spot.js';

/** An element of XML that may be half typed, which sax would refuse. */
export interface LooseElement {
  /** Without its prefix. */
  readonly name: Span;
  readonly namespace: string | undefined;
  readonly attributes: ReadonlyMap<string, { readonly name: Span; readonly value?: Span }>;
  readonly prefixes: ReadonlyMap<string, string>;
  readonly children: LooseElement[];
  /** Its runs of text, without the space around them. */
  readonly texts: Span[];
}

const TOKEN =
  /<!--[^]*?(?:-->|$)|<[?][^>]*>?|<!\[CDATA\[([^]*?)(?:\]\]>|$)|<\/([^\s<>]*)\s*>?|<(?:([^\s<>/:]+):)?([^\s<>/]*)((?:"[^"<]*"|'[^'<]*'|[^<>])*)(>?)|([^<]+)/dg;
const ATTRIBUTE = /([^\s=/"']+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|["']([^\s/]*)))?/dg;

/** `isWhole` is false if a tag is left open. */
export function readLooseXml(text: string): { root: LooseElement | undefined; isWhole: boolean } {
  const top: LooseElement[] = [];
  const open: LooseElement[] = [];
  let isWhole = true;
  const spanOf = ([start, end]: [number, number], base = 0): Span => ({
    start: base + start,
    end: base + end,
    text: text.slice(base + start, base + end),
  });

  for (const { 2: closed, 3: prefix = '', 4: name, 5: rest = '', 6: close, indices } of text.matchAll(TOKEN)) {
    const [at, parent] = [indices!, open.at(-1)];
    const content = at[1] ?? at[7];
    if (content) {
      const { start, text: run } = spanOf(content);
      if (run.trim()) parent?.texts.push(spanOf([run.search(/\S/), run.trimEnd().length], start));
    } else if (closed !== undefined) {
      const depth = open.findLastIndex((each) => each.name.text === closed.replace(/.*:/, ''));
      isWhole &&= depth === open.length - 1;
      if (depth >= 0) open.length = depth;
    } else if (name !== undefined) {
      const attributes = new Map<string, { name: Span; value?: Span }>();
      const prefixes = new Map(parent?.prefixes);
      for (const { 1: key, indices: parts } of rest.matchAll(ATTRIBUTE)) {
        const [base, written] = [at[5]![0], parts![2] ?? parts![3] ?? parts![4]];
        const value = written && spanOf(written, base);
        if (/^xmlns(?::|$)/.test(key!)) prefixes.set(key!.slice('xmlns:'.length), value?.text ?? '');
        else attributes.set(key!, { name: spanOf(parts![1]!, base), value });
      }
      const element = {
        name: spanOf(at[4]!),
        namespace: prefixes.get(prefix),
        attributes,
        prefixes,
        children: [],
        texts: [],
      };
      (parent?.children ?? top).push(element);
      isWhole &&= close === '>';
      if (close === '>' && !rest.endsWith('/')) open.push(element);
    }
  }
  return { root: top[0], isWhole: isWhole && open.length === 0 };
}
