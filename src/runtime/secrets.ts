/** Shorter values, such as `1` or `on`, would blank out ordinary words. */
const SHORTEST_SECRET = 4;

/** The values that came from the environment, to be kept out of messages. */
export class Secrets {
  readonly #values = new Set<string>();

  /** Takes each text and number in a value, however deep. */
  add(value: unknown): void {
    const due = new Set([value]);
    for (const item of due) {
      if (typeof item === 'string' || typeof item === 'number') this.#values.add(String(item));
      else if (typeof item === 'object' && item !== null) for (const inner of Object.values(item)) due.add(inner);
    }
  }

  hideIn(message: string): string {
    // `util.inspect` prints a long text line by line.
    const texts = [...this.#values].flatMap((value) => [value, ...value.split(/[\r\n]+/).map((line) => line.trim())]);
    const spellings = new Set(texts.filter((text) => text.length >= SHORTEST_SECRET).flatMap(spellingsOf));
    const longestFirst = [...spellings].sort((a, b) => b.length - a.length);
    return longestFirst.reduce((text, secret) => text.replaceAll(secret, '[hidden]'), message);
  }
}

/** A text as it is, as JSON and `util.inspect` quote it, as it is when quoted twice, and as it is in a URL. */
function spellingsOf(text: string): string[] {
  const quoted = quotedSpellings(text);
  // `encodeURI` refuses half a surrogate pair.
  const wellFormed = text.replace(/\p{Cs}/gu, '\ufffd');
  const inUrls = [encodeURI(wellFormed), encodeURIComponent(wellFormed), formEncoded(wellFormed)];
  return [text, ...quoted, ...quoted.flatMap(quotedSpellings), ...inUrls];
}

function formEncoded(text: string): string {
  return encodeURIComponent(text)
    .replaceAll('%20', '+')
    .replace(/[!'()~]/g, (mark) => `%${hexOf(mark)}`);
}

function hexOf(character: string): string {
  return character.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0');
}

function quotedSpellings(text: string): string[] {
  const inJson = (part: string): string => JSON.stringify(part).slice(1, -1);
  const inspected = text.replace(/[\\\p{Cc}]/gu, (character) =>
    inJson(character).length === 2 ? inJson(character) : `\\x${hexOf(character)}`,
  );
  return [inJson(text), inspected, inspected.replaceAll("'", "\\'")];
}
