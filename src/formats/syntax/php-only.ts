const USE_CONST = "Export the value and write !const './file.ts#Name', or './file.ts#Enum.Member'.";
const USE_CLOSURE =
  'Pass a closure (!closure, type="closure") where the function is needed, or use "value" or "factory".';

/** Symfony's keys, elements and tags that have no meaning in JavaScript, each with what to do instead. */
export const PHP_ONLY: ReadonlyMap<string, string> = new Map([
  ['file', 'Remove it: a class reference such as "./mailer.ts#Mailer" already names its file.'],
  ['from_callable', USE_CLOSURE],
  ['from-callable', USE_CLOSURE],
  ['!php/const', USE_CONST],
  ['!php/enum', USE_CONST],
  ['!php/object', USE_CONST],
]);
