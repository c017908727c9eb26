import { optionsOf } from '../../options/options-of.js';
import { traceOptions } from '../../options/process-options.js';
import { referenceText, tracedData, tracedText } from '../../options/schema/index.js';
import { mapSetting, partsOf, toSetting, type Setting } from '../../options/setting.js';
import { fail, Faults } from '../../support/fault.js';
import { visible } from '../graph/visible.js';
import type { Extension } from '../../builder/extension.js';
import type { LoadedConfig } from '../../extension/load-extensions.js';
import { didYouMean } from '../../runtime/suggest.js';
import { entryAndName, type CommandOptions } from '../project.js';
import { placeText, reportFaults } from '../report.js';
import { buildersOf, extensionsOf, salvage } from '../salvage.js';
import { printJson, stdout } from '../terminal.js';

interface ConfigOptions extends CommandOptions {
  readonly alias?: string;
  readonly reference?: boolean;
  readonly json?: boolean;
}

export async function run(given: ConfigOptions): Promise<number> {
  const { entry, name } = entryAndName(given.entry, given.alias);
  const options = { ...given, entry, alias: name };
  if (!options.reference) return printMerged(options);
  const extensions = extensionsOf(
    await buildersOf({ ...options, env: options.env === undefined ? undefined : [options.env] }),
  );
  printYaml(
    choose(extensions, name).map((extension) => {
      const [{ alias }, tree] = [extension, optionsOf(extension)];
      return tree ? referenceText(alias, tree) : `# "${visible(alias)}" declares no options.\n`;
    }),
  );
  return 0;
}

async function printMerged(options: ConfigOptions): Promise<number> {
  const { builder, faults: loadFaults } = await salvage(options);
  const chosen = choose(extensionsOf([builder]), options.alias);
  const outcome = await builder.inspect();
  const faults = new Faults();
  // Those of the passes are about services, and change nothing here.
  for (const fault of [...loadFaults, ...(outcome.compiled ? [] : outcome.faults)]) faults.add(fault);

  const merged = chosen.flatMap((extension) => {
    const loaded = builder.build.extensionConfigs.get(extension.alias);
    const setting = loaded && faults.attempt(() => settingOf(extension, loaded));
    return setting ? [[extension.alias, setting] as const] : [];
  });
  if (options.json) {
    const whole = mapSetting(merged, { source: 'default' });
    printJson({ config: tracedData(whole), sources: sourcesOf(whole, []) });
  } else if (merged.length > 0 || chosen.length === 0)
    printYaml(merged.map(([alias, setting]) => tracedText(alias, setting, process.cwd())));
  return reportFaults(faults.all);
}

/** With no tree there is no rule to merge by, so the blocks are shown as a list, as `load()` gets them. */
function settingOf(extension: Extension, { configs, context }: LoadedConfig): Setting {
  const tree = optionsOf(extension);
  if (tree) return traceOptions(tree, configs, context);
  return toSetting(configs, { source: context.location ?? 'default' });
}

function sourcesOf(setting: Setting, path: readonly string[]): { path: readonly string[]; source?: string }[] {
  const parts = partsOf(setting);
  if (parts.length > 0 || path.length === 0) return parts.flatMap(([key, part]) => sourcesOf(part, [...path, key]));
  return [{ path, source: setting.source === 'default' ? 'default' : placeText(setting.source) }];
}

function choose(extensions: readonly Extension[], alias: string | undefined): readonly Extension[] {
  if (alias === undefined) return extensions;
  const found = extensions.find((extension) => extension.alias === alias);
  if (found) return [found];
  const aliases = extensions.map((extension) => extension.alias);
  const listed = aliases.length > 0 ? `There are: ${aliases.join(', ')}.` : 'None is registered.';
  return fail(
    'UNKNOWN_EXTENSION',
    `No extension has the alias "${alias}". ${listed}`,
    undefined,
    didYouMean(alias, aliases),
  );
}

function printYaml(texts: readonly string[]): void {
  const lines = (texts.length > 0 ? texts.join('\n') : '# No extension is registered.').trimEnd().split('\n');
  const dimComment = (line: string): string =>
    line.replace(
      /^((?:"(?:[^"\\]|\\.)*"|[^"#])*)(#.*)$/,
      (_, data: string, comment: string) => data + stdout.paint('dim', comment),
    );
  stdout.line(lines.map(visible).map(dimComment).join('\n'));
}
