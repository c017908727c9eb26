import { Doubt } from '../../../analysis/doubt.js';
import type { Outcome } from '../../../builder/build.js';
import type { ContainerBuilder } from '../../../builder/container-builder.js';
import type { EntryOptions } from '../../../builder/entry-options.js';
import { faultsOf } from '../../../builder/faults-of.js';
import { keepingLoadFaults } from '../../../builder/load-faults.js';
import { serveBuilds, tell } from '../../../builder/watch/serve-builds.js';
import { Faults, portableFault, type Fault } from '../../../support/fault.js';
import { slowWarningsOf } from '../../slow-warnings.js';
import { configFixesOf } from './config-fixes.js';
import type { Findings, News } from './messages.js';
import { secretHider, withHidden } from './secrets.js';
import { WiringReader } from './wiring-reader.js';

// The script of an editor's build process. It finds what `kiln lint` would, the quickest findings first.

let last: { builder: ContainerBuilder; reader: WiringReader; outcome?: Outcome } | undefined;
let hide = (text: string): string => text;

serveBuilds<EntryOptions, Findings>({
  async run(open) {
    const found = await findingsOf(open).catch((error: unknown) => ({ faults: faultsOf(error) }));
    hide = secretHider();
    return withHidden({ ...found, faults: found.faults.map(portableFault) }, hide);
  },

  outlastsIdleEdit: () => false,

  async afterwards() {
    if (!last) return undefined;
    const { builder, reader, outcome } = last;
    const compiled = outcome?.compiled;
    await tell(withHidden<News>({ wiring: reader.read(compiled) }, hide));
    if (!compiled || outcome.faults.length > 0) return undefined;
    return async () => {
      const known = builder.build.warnings.all.length;
      const found = await slowWarningsOf(builder, compiled).catch(faultsOf);
      const slowWarnings = [...builder.build.warnings.all.slice(known), ...found].map(portableFault);
      await tell(withHidden<News>({ slowWarnings }, hide));
    };
  },
});

async function findingsOf(open: () => Promise<ContainerBuilder>): Promise<Findings> {
  last = undefined;
  const loadFaults = new Faults();
  const keep = (error: unknown): void => faultsOf(error).forEach((fault) => loadFaults.add(fault));
  const builder = await keepingLoadFaults(keep, open);
  last = { builder, reader: new WiringReader(builder) };
  if (loadFaults.all.length > 0) return { faults: loadFaults.all };

  const outcome = (last.outcome = await builder.inspect());
  const notes = [...builder.build.reflection().loader.notes];
  // What is said of a module that the build would have run may not be so.
  const isSure = ({ location, cause }: Fault): boolean =>
    !(cause instanceof Doubt) && !notes.some(([module]) => module === location?.file);
  const faults = outcome.faults.filter(isSure).flatMap(atEachPlace);
  if (!outcome.compiled) return { faults };
  const warnings = builder.build.warnings.all.filter(isSure).flatMap(atEachPlace);
  return {
    faults,
    warnings: warnings.map(portableFault),
    notes: notes.map(([, note]) => portableFault(note)),
    fixes: configFixesOf([...faults, ...warnings], outcome.compiled.compilation),
  };
}

function atEachPlace(fault: Fault): Fault[] {
  return fault.alsoAt ? [fault, { ...fault, location: fault.alsoAt }] : [fault];
}
