import type { ContainerBuilder } from '../../builder/container-builder.js';
import { fail } from '../../support/fault.js';
import { visible } from '../graph/visible.js';
import { didYouMean } from '../../runtime/suggest.js';
import { detailsOf, summaryOf, traceCode, type Summary } from '../debug/describe-service.js';
import { Inventory } from '../debug/inventory.js';
import { attributesText, detailsText, traitsOf } from '../debug/print-service.js';
import { ValuePrinter } from '../debug/value-printer.js';
import { entryAndName, type CommandOptions } from '../project.js';
import { faultsOf, placeText, reportFaults, UsageError } from '../report.js';
import { salvage } from '../salvage.js';
import { printJson, printTable, stderr, stdout } from '../terminal.js';

interface DebugOptions extends CommandOptions {
  readonly id?: string;
  readonly tag?: string;
  readonly parameters?: boolean;
  readonly json?: boolean;
}

export async function run(options: DebugOptions): Promise<number> {
  const { entry, name } = entryAndName(options.entry, options.id);
  const { tag, json = false } = options;
  if (name !== undefined && tag !== undefined) throw new UsageError('Give an id or --tag, not both.');

  const { builder, faults: loadFaults } = await salvage({ ...options, entry });
  const { faults: buildFaults, compiled } = await builder.inspect();
  // With a file missing, most of what the passes find only follows from that.
  const faults = [...(loadFaults.length > 0 ? loadFaults : buildFaults)];
  const printer = new ValuePrinter(builder, compiled?.compilation);
  try {
    if (options.parameters) listParameters(builder, printer, name, json);
    else {
      const inventory = new Inventory(builder, compiled);
      const items = name === undefined ? inventory.items : inventory.find(name);
      await traceCode(items, compiled?.compilation);
      if (name === undefined) {
        const summaries = items.map((item) => summaryOf(item, printer));
        if (tag === undefined) listServices(summaries, json);
        else listTagged(summaries, tag, json);
      } else {
        const services = items.map((item) => detailsOf(item, printer, compiled?.compilation));
        if (json) printJson({ services });
        else stdout.line(services.map(detailsText).join('\n\n\n'));
      }
    }
    if (faults.length > 0) stderr.line('\nThe build has faults, so this may be incomplete.\n');
  } catch (error) {
    faults.push(...faultsOf(error));
  }
  return reportFaults(faults);
}

function listServices(services: readonly Summary[], json: boolean): void {
  if (json) return printJson({ services });
  if (services.length === 0) return stdout.line('There are no services.');
  const rows = services.flatMap((service) => [
    [service.id, makerOf(service), service.lifetime, traitsOf(service).join(', ')],
    ...service.aliases.map((alias) => [alias.id, `alias of ${service.id}`, '', alias.public ? 'public' : '']),
  ]);
  printTable(['Id', 'Made from', 'Lifetime', 'Traits'], rows);
}

function listTagged(all: readonly Summary[], tag: string, json: boolean): void {
  const services = all.filter(({ tags }) => tags.some(({ name }) => name === tag));
  if (json) return printJson({ services });
  const rows = services.flatMap((service) =>
    service.tags
      .filter(({ name }) => name === tag)
      .map(({ attributes }) => [
        service.id,
        makerOf(service),
        attributesText(attributes),
        traitsOf(service).join(', '),
      ]),
  );
  if (rows.length > 0) return printTable(['Id', 'Made from', 'Attributes', 'Traits'], rows);
  const known = [...new Set(all.flatMap(({ tags }) => tags.map(({ name }) => name)))].sort();
  const hint = didYouMean(tag, known) ?? (known.length > 0 ? `There are: ${known.join(', ')}.` : '');
  stdout.line(visible(`No service has the tag "${tag}". ${hint}`).trimEnd());
}

function makerOf(service: Summary): string {
  if (service.switch) return `a switch on ${service.switch}`;
  return service.factory ?? service.value ?? service.class ?? '';
}

function listParameters(
  builder: ContainerBuilder,
  printer: ValuePrinter,
  part: string | undefined,
  json: boolean,
): void {
  const declared = builder.build.registry.parameters;
  const parameters = [...declared]
    .filter(([name]) => name.includes(part ?? ''))
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([name, { location }]) => ({ name, value: printer.parameterData(name), definedAt: placeText(location) }));
  if (part !== undefined && parameters.length === 0)
    fail(
      'PARAMETER_NOT_FOUND',
      `No parameter has "${part}" in its name.`,
      undefined,
      didYouMean(part, declared.keys()),
    );
  if (json) return printJson({ parameters });
  const rows = parameters.map(({ name, value, definedAt }) => [name, JSON.stringify(value), definedAt ?? '']);
  printTable(['Parameter', 'Value', 'Defined at'], rows);
}
