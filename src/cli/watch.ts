import { LiveDump, type WrittenResult } from '../builder/watch/live-dump.js';
import type { DumpCommandOptions } from './commands/dump.js';
import { writtenText } from './dump-files.js';
import { showStep, startProgress, stopProgress } from './progress.js';
import { printFaults, reportFaults } from './report.js';
import { stderr, stdout } from './terminal.js';

/** Dumps, and dumps again after each change, until it is told to stop. */
export async function watch(options: DumpCommandOptions): Promise<number> {
  let hasDumped = false;
  const live = new LiveDump({
    projectDir: process.cwd(),
    request: options,
    mode: options.poll ? 'polling' : 'events',
    onStep(step) {
      startProgress(options);
      showStep(step);
    },
    onResult(result) {
      stopProgress();
      report(result, hasDumped);
      hasDumped = result.dump !== undefined;
    },
  });
  // An idle LiveDump lets the process end.
  const keepAlive = setInterval(() => undefined, 2 ** 30);
  await new Promise((resolve) => ['SIGINT', 'SIGTERM', 'SIGHUP'].forEach((signal) => process.once(signal, resolve)));
  clearInterval(keepAlive);
  live.close();
  return 0;
}

function report({ dump, faults, isRewritten }: WrittenResult, followsSuccess: boolean): void {
  const line = (text: string): string => `[${new Date().toTimeString().slice(0, 8)}] ${text} Watching for changes.`;
  printFaults(dump?.missingCode ?? [], 'warning');
  if (dump) return stdout.line(line(followsSuccess && !isRewritten ? 'The wiring is the same.' : writtenText(dump)));
  reportFaults(faults);
  stderr.line(line('The build failed, and the output is left as it was.'));
}
