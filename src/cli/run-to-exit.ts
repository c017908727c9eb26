import fs from 'node:fs';
import { CALLED_EXIT, NEVER_SETTLES } from '../builder/faults-of.js';
import { stopProgress } from './progress.js';
import { reportError } from './report.js';
import { flushStreams, keepOutputForResults, stderr, watchStreams } from './terminal.js';

/** Runs a command and ends the process with its code, whatever the project's modules have started or left open. */
export function runToExit(work: () => Promise<number>): void {
  let isEnding = false;
  const end = async (code: number): Promise<void> => {
    isEnding = true;
    stopProgress();
    process.exit((await flushStreams()) ? code : 1);
  };
  const abort = (error: unknown): void => {
    if (!isEnding) void end(reportError(error));
  };

  watchStreams();
  keepOutputForResults();
  process.on('uncaughtException', abort).on('unhandledRejection', abort);
  process.once('beforeExit', () => {
    stderr.line(NEVER_SETTLES);
    void end(1);
  });
  process.once('exit', () => {
    if (isEnding) return;
    stopProgress();
    process.exitCode = 1;
    fs.writeSync(2, `${CALLED_EXIT}\n`);
  });
  work().then(end, abort);
}
