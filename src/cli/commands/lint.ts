import type { Fault } from '../../support/fault.js';
import { compiledOf, CommandEntry, type CommandOptions } from '../project.js';
import { faultData, faultsOf, printFaults } from '../report.js';
import { slowWarningsOf } from '../slow-warnings.js';
import { count, printJson, stderr, stdout } from '../terminal.js';

export async function run(options: CommandOptions & { strict?: boolean; json?: boolean }): Promise<number> {
  const project = new CommandEntry(options);
  let builder = project.ownBuilder;
  let faults: readonly Fault[] = [];
  let ownWarnings: readonly Fault[] = [];
  let notes: readonly Fault[] = [];
  let services = 0;
  try {
    builder = await project.open();
    const compiled = await compiledOf(builder);
    services = compiled.plan.services.length;
    ownWarnings = await slowWarningsOf(builder, compiled);
    notes = [...compiled.compilation.reflection.loader.notes.values()];
  } catch (error) {
    faults = faultsOf(error);
  }
  const warnings = [...builder.build.warnings.all, ...ownWarnings];
  const ok = faults.length === 0 && !(options.strict && warnings.length > 0);

  if (options.json) {
    const { environment } = project.settings;
    const found = { faults: faults.map(faultData), warnings: warnings.map(faultData) };
    printJson({ ok, environment, ...found, ...(notes.length > 0 && { notes: notes.map(faultData) }) });
    return ok ? 0 : 1;
  }
  // Faults last, where they do not scroll away.
  for (const [found, severity] of [
    [notes, 'note'],
    [warnings, 'warning'],
    [faults, 'fault'],
  ] as const) {
    printFaults(found, severity);
    if (found.length > 0) stderr.line();
  }
  const warned = warnings.length > 0 ? `, ${count(warnings.length, 'warning')}` : '';
  if (faults.length > 0) stderr.line(`${count(faults.length, 'fault')}${warned}.`);
  else stdout.line(stdout.paint(warned ? 'yellow' : 'green', `No faults in ${count(services, 'service')}${warned}.`));
  return ok ? 0 : 1;
}
