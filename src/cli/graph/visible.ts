/** Controls, line breaks, halves of surrogate pairs, non-characters, and what turns the direction of text round. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}\u2028-\u202e\u2066-\u2069\ufeff\ufffe\uffff]/gu;
const SHORT_FORMS: Partial<Record<string, string>> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** Text on one line, with escapes for all that a terminal or a picture would obey instead of showing. */
export function visible(text: string): string {
  return text.replace(
    UNPRINTABLE,
    (unit) => SHORT_FORMS[unit] ?? `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
