import type { cliProject } from '../support/cli.js';
import { DUMP } from './random-edit-project.js';

type App = ReturnType<typeof cliProject>;
/** The dump of a build that succeeded, or the first fault of one that failed. */
export type Outcome = { dump?: string; fault?: string };

const firstFault = (stderr: string) => stderr.split('\n').find((line) => line.includes('error')) ?? 'unnamed';
const dumpOf = (app: App) => (app.exists(DUMP) ? app.read(DUMP) : '');

export async function dumped(app: App, args: string[]): Promise<{ outcome: Outcome; isCached: boolean }> {
  const { status, stdout, stderr } = await app.kiln(...args);
  const outcome = status === 0 ? { dump: dumpOf(app) } : { fault: firstFault(stderr) };
  return { outcome, isCached: stdout.includes('is up to date') };
}

export function startWatcher(app: App, args: string[]) {
  const { child, ended } = app.start(...args, '--watch');
  let said = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (said += text));
  const reports = () => said.split('Watching for changes.').slice(0, -1);
  return {
    reports,
    outcome(): Outcome {
      const last = reports().at(-1) ?? '';
      return last.includes('The build failed') ? { fault: firstFault(last) } : { dump: dumpOf(app) };
    },
    stop: () => (child.kill(), ended),
  };
}
