import { isUtf8 } from 'node:buffer';
import fs from 'node:fs';
import { writeAtomically } from '../cache/write-atomically.js';
import { configEdits } from '../formats/editing/edit-config.js';
import { isServiceSetting } from '../formats/editing/print-setting.js';
import { applyEdits } from '../formats/editing/text-edit.js';
import type { Fault } from '../support/fault.js';

/** What one run of the linter found. */
export interface Findings {
  readonly environment: string;
  /** The names of those that are used. */
  readonly services: readonly string[];
  readonly faults: readonly Fault[];
  readonly warnings: readonly Fault[];
  readonly notes: readonly Fault[];
}

export interface Fixed {
  /** Of the config as it is now. */
  readonly found: Findings;
  readonly count: number;
  readonly files: readonly string[];
}

type Texts = ReadonlyMap<string, string>;

/**
 * Writes the config that the warnings give, and lints again until none is left: a field that is now set may bring in a
 * service with warnings of its own. An edit that leads to a fault is taken back, and its warning names that fault.
 */
export async function fixWarnings(first: Findings, lint: () => Promise<Findings>): Promise<Fixed> {
  const files = new Set<string>();
  const refused = new Map<string, Fault | undefined>();
  let [found, count, most] = [first, 0, Infinity];
  while (found.faults.length === 0) {
    const open = found.warnings.filter((each) => each.fix && !refused.has(keyOf(each)));
    const before = textsOf(open);
    const batch = (edited(before, open) ? open : open.filter((each) => edited(before, [each]))).slice(0, most);
    if (batch.length === 0) break;
    const after = edited(before, batch);
    const next = after && (await tryOut(before, after, batch, lint));
    if (next && isCured(batch, next)) {
      for (const file of after.keys()) files.add(file);
      [found, count] = [next, count + batch.length];
      continue;
    }
    const blamed =
      batch.length === 1 ? new Map([[batch[0]!, next?.faults[0]]]) : blame(batch, next?.faults ?? [], found);
    for (const [warning, fault] of blamed) refused.set(keyOf(warning), fault);
    // Where the faults do not show which edit they come from, halving finds it.
    most = blamed.size > 0 ? Infinity : Math.ceil(batch.length / 2);
  }
  const warnings = found.warnings.map((warning) => withReason(warning, refused.get(keyOf(warning))));
  return { found: { ...found, warnings }, count, files: [...files] };
}

/** The files are on the disk for the trial, since a config file of the user's may make the builder. */
async function tryOut(
  before: Texts,
  after: Texts,
  batch: readonly Fault[],
  lint: () => Promise<Findings>,
): Promise<Findings> {
  let next: Findings | undefined;
  writeAtomically(after);
  try {
    return (next = await lint());
  } finally {
    if (!next || !isCured(batch, next)) writeAtomically(new Map([...before].filter(([file]) => after.has(file))));
  }
}

function isCured(batch: readonly Fault[], { faults, warnings }: Findings): boolean {
  const left = new Set(warnings.map(keyOf));
  return faults.length === 0 && !batch.some((each) => left.has(keyOf(each)));
}

/** The warnings whose config brings in a service that has a fault, or that needs one which has. */
function blame(batch: readonly Fault[], faults: readonly Fault[], earlier: Findings): Map<Fault, Fault> {
  const sound = new Set(earlier.services);
  const failing = new Map<string, Fault>();
  for (const fault of faults) {
    const { chain = [] } = fault;
    for (const name of chain.slice(chain.findLastIndex((each) => sound.has(each)) + 1)) failing.set(name, fault);
  }
  const faultOf = ({ fix }: Fault): Fault | undefined =>
    fix!
      .flatMap(({ setting }) => (isServiceSetting(setting) ? setting.value : []))
      .map((id) => failing.get(id.slice(id.lastIndexOf('#') + 1)))
      .find(Boolean);
  return new Map(batch.filter(faultOf).map((warning) => [warning, faultOf(warning)!]));
}

/** An edit moves the lines of the config, so the place is no part of it. */
function keyOf({ code, message, location }: Fault): string {
  return [code, message, location?.file].join('\0');
}

/** Of the files that can be edited. One in another encoding than UTF-8 would not come back byte for byte. */
function textsOf(warnings: readonly Fault[]): Texts {
  const texts = new Map<string, string>();
  for (const file of new Set(warnings.flatMap(({ fix }) => fix!).map((each) => each.file))) {
    const bytes = fs.existsSync(file) ? fs.readFileSync(file) : undefined;
    if (bytes && isUtf8(bytes) && !bytes.includes(0)) texts.set(file, bytes.toString());
  }
  return texts;
}

/** The files that change. Nothing unless all of it can be written. */
function edited(before: Texts, warnings: readonly Fault[]): Texts | undefined {
  const additions = warnings.flatMap(({ fix }) => fix!);
  const after = new Map<string, string>();
  for (const file of new Set(additions.map((each) => each.file))) {
    const text = before.get(file);
    const own = additions.filter((each) => each.file === file);
    const edits = text === undefined ? undefined : configEdits(file, text, own);
    if (!edits) return undefined;
    after.set(file, applyEdits(text!, edits));
  }
  return after;
}

function withReason(warning: Fault, fault: Fault | undefined): Fault {
  if (!fault) return warning;
  return { ...warning, hint: `${warning.hint}\n--fix left that out, since it leads to a fault: ${fault.message}` };
}
