import { DiagnosticSeverity, DiagnosticTag, type Diagnostic, type Location } from 'vscode-languageserver';
import { formatChain } from '../../runtime/chain.js';
import type { Fault } from '../../support/fault.js';
import { memo } from '../../support/memo.js';
import type { ConfigFix, Findings } from './build/messages.js';
import type { Documents } from './documents.js';
import type { Moment } from './edit-log.js';

interface Finding {
  readonly fault: Fault;
  readonly severity: DiagnosticSeverity;
  /** When the build that found it began. */
  readonly since: Moment;
  readonly fixes: readonly ConfigFix[];
}

export interface Shown extends Finding {
  readonly diagnostic: Diagnostic;
}

const TAGS = new Map<string, DiagnosticTag[]>([
  ['UNUSED_SERVICE', [DiagnosticTag.Unnecessary]],
  ['DEPRECATED', [DiagnosticTag.Deprecated]],
]);
const START = { line: 0, character: 0 };

/** What the builds have found, as the editor is to show it. */
export class Diagnostics {
  /** Those of the last build that came as far as the passes. */
  #ofPasses: readonly Finding[] = [];
  #slow: readonly Finding[] = [];
  /** Why the latest build did not. */
  #ofLoading: readonly Finding[] = [];
  #published = new Map<string, string>();

  /** `entry` gives the file on which to show a fault that has no place. */
  constructor(
    private readonly documents: Documents,
    private readonly entry: () => string | undefined,
    private readonly publish: (uri: string, diagnostics: Diagnostic[]) => void,
  ) {}

  take({ faults, warnings, notes = [], fixes }: Findings, since: Moment): void {
    const errors = findings(faults, DiagnosticSeverity.Error, since, fixes);
    this.#ofLoading = warnings ? [] : errors;
    if (warnings) {
      const unchecked = findings(notes.map(asUnchecked), DiagnosticSeverity.Information, since);
      this.#ofPasses = [...errors, ...findings(warnings, DiagnosticSeverity.Warning, since, fixes), ...unchecked];
      // They stay until they are found again, so that they do not flicker. A build with faults will not look for them.
      if (faults.length > 0) this.#slow = [];
    }
    this.#publish();
  }

  takeSlow(warnings: readonly Fault[], since: Moment): void {
    this.#slow = findings(warnings, DiagnosticSeverity.Warning, since);
    this.#publish();
  }

  /** By URI. While some file does not load, what was found before stays, unless its own text has been edited. */
  get shown(): Map<string, Shown[]> {
    const byUri = new Map<string, Shown[]>();
    const seen = new Set<string>();
    for (const finding of [...this.#ofLoading, ...this.#ofPasses, ...this.#slow]) {
      const { fault, severity } = finding;
      const place = this.#placeOf(finding);
      const key = JSON.stringify([place, fault.message]);
      if (!place || seen.has(key)) continue;
      seen.add(key);
      const chain = fault.chain && fault.chain.length > 1 ? `Needed by: ${formatChain(fault.chain)}` : undefined;
      const message = [fault.message, fault.hint, chain].filter(Boolean).join('\n');
      const diagnostic = {
        range: place.range,
        severity,
        code: fault.code,
        source: 'kiln',
        message,
        tags: TAGS.get(fault.code),
      };
      if (!byUri.has(place.uri)) byUri.set(place.uri, []);
      byUri.get(place.uri)!.push({ ...finding, diagnostic });
    }
    return byUri;
  }

  #placeOf({ fault: { location }, since }: Finding): Location | undefined {
    if (location) return this.documents.locate(location, since);
    const entry = this.entry();
    return entry === undefined ? undefined : { uri: this.documents.uriOf(entry), range: { start: START, end: START } };
  }

  #publish(): void {
    const [before, shown] = [this.#published, this.shown];
    this.#published = new Map();
    for (const uri of new Set([...before.keys(), ...shown.keys()])) {
      const diagnostics = shown.get(uri)?.map(({ diagnostic }) => diagnostic) ?? [];
      if (diagnostics.length > 0) this.#published.set(uri, JSON.stringify(diagnostics));
      // An editor moves the marks of an open file by itself, and needs to be told where they really are.
      const isOpen = this.documents.isOpen(this.documents.fileOf(uri)!);
      if (isOpen || this.#published.get(uri) !== before.get(uri)) this.publish(uri, diagnostics);
    }
  }
}

function findings(
  faults: readonly Fault[],
  severity: DiagnosticSeverity,
  since: Moment,
  all: readonly ConfigFix[] = [],
): Finding[] {
  const keyOf = ({ message, location }: Pick<Fault, 'message' | 'location'>): string =>
    JSON.stringify([message, location]);
  const fixes = new Map<string, ConfigFix[]>();
  for (const fix of all) memo(fixes, keyOf(fix), () => []).push(fix);
  return faults.map((fault) => ({ fault, severity, since, fixes: fixes.get(keyOf(fault)) ?? [] }));
}

function asUnchecked(note: Fault): Fault {
  return {
    ...note,
    hint: 'The editor runs no such module, so it may miss or misjudge what depends on that. "kiln lint" does not.',
  };
}
