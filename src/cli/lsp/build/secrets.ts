import { lasting } from '../../../builder/lasting-files.js';
import { ScriptLocator } from '../../../execution/script-locator.js';
import { splitPlaceholders } from '../../../model/placeholder-text.js';
import { escapeRegExp } from '../../../support/escape-reg-exp.js';
import { isProjectCode } from '../../../support/file-kinds.js';

/** A shorter value, such as 1, is in many a message by chance. */
const SHORTEST = 3;
/** A message may show only the start of a long text. */
const START = 8;

/**
 * A script can copy a variable into the config, where it is text like any other. This gives a function that takes out of
 * a text the value of each variable which the project's running scripts name.
 */
export function secretHider(): (text: string) => string {
  const scripts = new ScriptLocator().loadedFiles().filter(isProjectCode);
  const names = new Set(scripts.flatMap((file) => lasting.files!.peek(file)?.match(/\w+/g) ?? []));
  const values = Object.entries(process.env).flatMap(([name, value = '']) =>
    names.has(name) && value !== process.env.NODE_ENV
      ? [value, JSON.stringify(value).slice(1, -1), ...placeholdersIn(value)]
      : [],
  );
  const patterns = values
    .filter(({ length }) => length >= SHORTEST)
    .sort((a, b) => b.length - a.length)
    .flatMap((value) => [
      escapeRegExp(value),
      ...(value.length > START ? [`(?<=")${escapeRegExp(value.slice(0, START))}[^"]*`] : []),
    ]);
  const secret = new RegExp(patterns.join('|'), 'g');
  return (text) => (patterns.length > 0 ? text.replace(secret, '(hidden)') : text);
}

/** What lies between two percent signs of a password is taken for a parameter's name. */
function placeholdersIn(value: string): string[] {
  return splitPlaceholders(value).flatMap((part) => (part.kind === 'parameter' ? part.name : []));
}

/** A copy of plain data, in which the texts that are shown to the user have passed through `hide`. */
export function withHidden<Data>(data: Data, hide: (text: string) => string): Data {
  const isShown = (key: string): boolean => ['message', 'hint', 'what', 'preset'].includes(key);
  const json = JSON.stringify(data, (key, value: unknown) =>
    typeof value === 'string' && isShown(key) ? hide(value) : value,
  );
  return JSON.parse(json) as Data;
}
