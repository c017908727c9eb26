import type { Fault } from '../../support/fault.js';
import { fixWarnings, type Findings } from '../fix.js';
import { compiledOf, CommandEntry, type CommandOptions } from '../project.js';
import { faultData, faultsOf, printFaults, shortPath } from '../report.js';
import { slowWarningsOf } from '../slow-warnings.js';
import { count, printJson, stderr, stdout } from '../terminal.js';

export async function run(
  options: CommandOptions & { strict?: boolean; json?: boolean; fix?: boolean },
): Promise<number> {
  const first = await lint(options);
  const fixed = options.fix ? await fixWarnings(first, () => lint(options)) : undefined;
  const { environment, services, faults, warnings, notes } = fixed?.found ?? first;
  const ok = faults.length === 0 && !(options.strict && warnings.length > 0);

  if (options.json) {
    const found = { faults: faults.map(faultData), warnings: warnings.map(faultData) };
    const written = fixed && { fixed: { warnings: fixed.count, files: fixed.files.map(shortPath) } };
    printJson({ ok, environment, ...found, ...(notes.length > 0 && { notes: notes.map(faultData) }), ...written });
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
  if (fixed?.count) stdout.line(`Fixed ${count(fixed.count, 'warning')} in ${fixed.files.map(shortPath).join(', ')}.`);
  const fixable = warnings.filter(({ fix }) => fix).length;
  if (fixable > 0 && (!fixed || faults.length > 0))
    stderr.line(
      `${faults.length > 0 ? 'Once there is no fault, ' : ''}--fix can write the config for ${count(fixable, 'warning')}.`,
    );
  const warned = warnings.length > 0 ? `, ${count(warnings.length, 'warning')}` : '';
  if (faults.length > 0) stderr.line(`${count(faults.length, 'fault')}${warned}.`);
  else
    stdout.line(
      stdout.paint(warned ? 'yellow' : 'green', `No faults in ${count(services.length, 'service')}${warned}.`),
    );
  return ok ? 0 : 1;
}

async function lint(options: CommandOptions): Promise<Findings> {
  const project = new CommandEntry(options);
  let builder = project.ownBuilder;
  let faults: readonly Fault[] = [];
  let ownWarnings: readonly Fault[] = [];
  let notes: readonly Fault[] = [];
  let services: readonly string[] = [];
  try {
    builder = await project.open();
    const compiled = await compiledOf(builder);
    services = compiled.plan.services.map(({ name }) => name);
    ownWarnings = await slowWarningsOf(builder, compiled);
    notes = [...compiled.compilation.reflection.loader.notes.values()];
  } catch (error) {
    faults = faultsOf(error);
  }
  const warnings = [...builder.build.warnings.all, ...ownWarnings];
  return { environment: project.settings.environment, services, faults, warnings, notes };
}
