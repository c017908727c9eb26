import { setOwn } from './plain-data.js';

/** Called with what was expected. Nothing of the value may go into it. */
export type Refuse = (expected: string) => never;

const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

export function parseBoolean(text: string, refuse: Refuse): boolean {
  const word = text.trim().toLowerCase();
  if (['true', 'on', 'yes'].includes(word)) return true;
  if (['false', 'off', 'no', ''].includes(word)) return false;
  return NUMBER.test(word) ? Number(word) !== 0 : refuse('true, false, on, off, yes, no or a number');
}

export function parseFloatStrictly(text: string, refuse: Refuse): number {
  const number = NUMBER.test(text.trim()) ? Number(text) : NaN;
  return Number.isFinite(number) ? number : refuse('a number');
}

export function parseInteger(text: string, refuse: Refuse): number {
  const number = parseFloatStrictly(text, () => refuse('an integer'));
  return Number.isSafeInteger(number) ? number + 0 : refuse('a whole number no larger than 2^53 - 1');
}

export function parseBase64(text: string, refuse: Refuse): string {
  const digits = text.trimEnd().replace(/==?$/, '').replaceAll('-', '+').replaceAll('_', '/');
  try {
    const bytes = Uint8Array.from(atob(digits), (byte) => byte.charCodeAt(0));
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return refuse('UTF-8 text in base64');
  }
}

export function parseJson(text: string, refuse: Refuse): unknown {
  let parsed: unknown;
  try {
    parsed = JSON.parse(text);
  } catch {
    // The parser's own message quotes its input.
    return refuse('valid JSON');
  }
  return typeof parsed === 'object' ? parsed : refuse('a JSON object, list or null');
}

export function parseCsv(text: string, refuse: Refuse): string[] {
  if (text === '') return [];
  const field = /\s*"([^"]*(?:""[^"]*)*)"\s*(,|$)|([^,]*)(,|$)/y;
  const fields: string[] = [];
  for (;;) {
    const [, quoted, afterQuoted, bare = '', afterBare] = field.exec(text)!;
    if (bare.trimStart().startsWith('"')) refuse('comma-separated fields, each quoted whole or not at all');
    fields.push(quoted?.replaceAll('""', '"') ?? bare.trim());
    if (!(afterQuoted ?? afterBare)) return fields;
  }
}

const URL_PARTS = /^([a-z][a-z\d+.-]*):\/\/([^/?#]*)([^?#]*)(?:\?([^#]*))?(?:#(.*))?$/is;

/** By hand, because `URL` lowers case, drops default ports and re-encodes the path. */
export function parseUrl(text: string, refuse: Refuse): object {
  const [, scheme, authority = '', path = '', query = null, fragment = null] = URL_PARTS.exec(text) ?? [];
  const at = authority.lastIndexOf('@');
  const [, user, pass] = (at >= 0 && /^([^:]*)(?::(.*))?$/s.exec(authority.slice(0, at))) || [];
  const [, host, port] = /^(\[[^\]]*\]|[^:]+)(?::(\d{0,5}))?$/.exec(authority.slice(at + 1)) ?? [];
  if (!scheme || !host || Number(port) > 65535) refuse('a URL with a scheme and a host');
  const decode = (part: string | undefined): string | null => (part === undefined ? null : percentDecode(part));
  return {
    scheme,
    host,
    port: port ? Number(port) : null,
    user: decode(user),
    pass: decode(pass),
    path: path.slice(1),
    query,
    fragment,
  };
}

/** A percent sign that starts no escape stays as it is. */
function percentDecode(text: string): string {
  return text.replace(/(?:%[\da-f]{2})+/gi, (run) =>
    new TextDecoder().decode(Uint8Array.from(run.slice(1).split('%'), (hex) => parseInt(hex, 16))),
  );
}

const DEEPEST_QUERY_KEY = 64;

/** `a[]=1` adds to a list and `a[b]=1` to a map. */
export function parseQueryString(text: string): unknown {
  const query = /^[^?#]*\?([^#]*)/.exec(text)?.[1] ?? (URL_PARTS.test(text) ? '' : text);
  type Branch = Map<string, Branch | string>;
  const root: Branch = new Map();
  // As in PHP, `[]` follows the highest position so far.
  const nextIndex = new Map<Branch, number>();
  for (const [name, value] of new URLSearchParams(query)) {
    if (name === '') continue;
    const [, head = name, brackets = ''] = /^([^[]+)((?:\[[^\]]*\])+)$/.exec(name) ?? [];
    let [branch, key] = [root, head];
    for (const inner of brackets ? brackets.slice(1, -1).split('][', DEEPEST_QUERY_KEY) : []) {
      const child = branch.get(key);
      branch.set(key, (branch = child instanceof Map ? child : (new Map() as Branch)));
      key = inner || String(nextIndex.get(branch) ?? 0);
      if (/^(?:0|[1-9]\d{0,14})$/.test(key))
        nextIndex.set(branch, Math.max(nextIndex.get(branch) ?? 0, Number(key) + 1));
    }
    branch.set(key, value);
  }
  const plain = (node: Branch | string): unknown => {
    if (typeof node === 'string') return node;
    if (node !== root && [...node.keys()].every((key, i) => key === String(i))) return [...node.values()].map(plain);
    const map = {};
    for (const [key, child] of node) setOwn(map, key, plain(child));
    return map;
  };
  return plain(root);
}

export function urlEncode(text: string): string {
  const escape = (byte: number): string => `%${byte.toString(16).toUpperCase().padStart(2, '0')}`;
  return text.replace(/[^\w.~-]+/g, (run) => Array.from(new TextEncoder().encode(run), escape).join(''));
}
