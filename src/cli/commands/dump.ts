import fs from 'node:fs';
import { renderDump, type Dump } from '../../builder/render-dump.js';
import { writeAtomically } from '../../cache/write-atomically.js';
import { messageOf } from '../../support/fault.js';
import { assertDumpName } from '../../codegen/dump-name.js';
import { visible } from '../graph/visible.js';
import { currentText, writtenText } from '../dump-files.js';
import { DumpCache, type CachedRequest } from '../dump-cache.js';
import type { CommandOptions } from '../project.js';
import { printFaults, shortPath, UsageError } from '../report.js';
import { stderr, stdout } from '../terminal.js';

export interface DumpCommandOptions extends CommandOptions, CachedRequest {
  readonly force?: boolean;
  readonly watch?: boolean;
  readonly poll?: boolean;
  readonly check?: boolean;
}

export async function run(options: DumpCommandOptions): Promise<number> {
  try {
    assertDumpName(options.out);
  } catch (error) {
    throw new UsageError(messageOf(error).replace(/\n\s*/g, ' '));
  }
  if (options.watch) return (require('../watch.js') as typeof import('../watch.js')).watch(options);

  const cache = new DumpCache(options);
  const current = options.force || options.check ? undefined : cache.current();
  if (current) {
    printFaults(current.missingCode, 'warning');
    stdout.line(currentText(current));
    return 0;
  }

  const { CommandEntry } = require('../project.js') as typeof import('../project.js');
  const entry = new CommandEntry(options);
  const builder = await entry.open();
  const dump = await renderDump(builder, options);
  printFaults(dump.missingCode, 'warning');
  if (options.check) return check(dump, entry.settings.environment);
  const remember = await cache.prepare(dump, [...new Set([entry.ownBuilder, builder])]);
  writeAtomically(new Map(dump.files));
  remember();
  stdout.line(writtenText(dump));
  return 0;
}

function check({ files }: Dump, environment: string): number {
  let isCurrent = true;
  for (const [file, text] of files) {
    const problem = differenceOf(file, text);
    if (problem) isCurrent = false;
    const line = visible(`${shortPath(file)} ${problem ?? 'is up to date'}.`);
    if (problem) stderr.line(stderr.paint('red', line));
    else stdout.line(line);
  }
  if (!isCurrent) stderr.line(`  Run the same command without --check. The environment is "${visible(environment)}".`);
  return isCurrent ? 0 : 1;
}

function differenceOf(file: string, text: string): string | undefined {
  if (!fs.existsSync(file) || !fs.statSync(file).isFile()) return 'is missing';
  // Git may have checked it out with Windows line endings.
  const [found, wanted] = [fs.readFileSync(file, 'utf8').split(/\r?\n/), text.split('\n')];
  const line = [...wanted, undefined].findIndex((each, index) => each !== found[index]);
  return line < 0 ? undefined : `is out of date, from line ${line + 1}`;
}
