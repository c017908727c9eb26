import type { Mismatch } from '../../analysis/find-mismatches.js';
import { didYouMean } from '../../runtime/suggest.js';
import type { Fault } from '../../support/fault.js';

/** What receives a value: `"port"`, ` of its constructor`. */
export interface Receiver {
  /** Its position, where it has no name. */
  readonly name: string | number;
  readonly owner: string;
}

const PROCESSORS = new Map([
  ['number', 'int'],
  ['boolean', 'bool'],
  ['string[]', 'csv'],
  ['readonly string[]', 'csv'],
]);

/** `user` starts the sentence. */
export function mismatchWarning(user: string, { name, owner }: Receiver, mismatch: Mismatch): Fault {
  const { given, wanted, path, lacks, strayKey } = mismatch;
  const inside = path === '' ? '' : `"${path.replace(/^\./, '')}" in `;
  const target = typeof name === 'number' ? `${inside}argument ${name + 1}${owner}` : `"${name}${path}"${owner}`;
  const warning = (problem: string, hint: string): Fault => ({
    code: 'TYPE_MISMATCH',
    message: `${user} gives ${target} ${problem}.`,
    location: given.location,
    hint,
  });
  if (lacks) return warning(`a map with no ${listOf(lacks)}, which ${wanted.label} requires`, 'Add what is missing.');
  if (strayKey === undefined) return warning(`${given.shown}, but it takes ${wanted.label}`, hintFor(mismatch));
  const hint = didYouMean(strayKey, wanted.memberNames) ?? `Its keys are ${listOf(wanted.memberNames)}.`;
  return warning(`the key "${strayKey}", which ${wanted.label} does not have`, hint);
}

function hintFor({ given, wanted }: Mismatch): string {
  const { label, isPrimitive } = wanted.present();
  if (given.env !== undefined) {
    const processor = PROCESSORS.get(label) ?? (isPrimitive ? undefined : 'json');
    const variable = given.env.split(':').at(-1)!;
    if (processor ?? label === 'string') return `Write %env(${processor ? `${processor}:` : ''}${variable})%.`;
  }
  if (given.kind === 'scalar' && given.value !== null) {
    const isText = typeof given.value === 'string';
    if (label === 'string' && !isText) return 'Quote it; in XML, add type="string".';
    if (isText && PROCESSORS.has(label) && isPrimitive && /^(?:true|false|-?[\d.]+)$/.test(given.value))
      return 'Take away the quotes.';
    if (isText && !isPrimitive && !wanted.present().isData)
      return given.value.startsWith('@')
        ? `Here "@@" starts text. To give the service, write: !reference '${given.value}'`
        : 'To give a service, write "@" before its id.';
  }
  const mayBeAbsent = given.kind === 'typed' ? given.absent : given.kind === 'scalar' && given.value === null && 'null';
  if (mayBeAbsent) return `Give it a value that is always there, or add "| ${mayBeAbsent}" to the type.`;
  return 'Give it a value of that type, or correct the type.';
}

function listOf(names: readonly string[]): string {
  const shown = names.slice(0, 8).map((name) => `"${name}"`);
  return shown.join(', ') + (names.length > shown.length ? ' and more' : '');
}
