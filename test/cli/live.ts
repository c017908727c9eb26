import path from 'node:path';
import { cliProject, until } from '../support/cli.js';
import { ROOT } from '../support/project.js';

// From the built package, since a build process runs its script with plain Node.
const { LiveDump } = require(path.join(ROOT, 'dist/builder/watch/live-dump.js'));
const { BuildProcess } = require(path.join(ROOT, 'dist/builder/watch/build-process.js'));

export const OUT = 'src/container.gen.ts';

/** A project whose dump is kept up to date. Only file events tell it of a change. */
export function liveProject(files: Record<string, string>, entry?: string, mode = 'events') {
  const project = cliProject({ 'package.json': '{ "type": "module" }', ...files });
  const request = { entry, out: OUT, env: 'development' };
  const results: any[] = [];
  const live = new LiveDump({ projectDir: project.dir, request, mode, onResult: (result) => results.push(result) });
  const waitFor = (holds: (last: any) => unknown, wanted: unknown = String(holds)) =>
    until(
      () => results.length > 0 && holds(results.at(-1)),
      () => JSON.stringify({ wanted, last: results.at(-1) }, null, 1),
    );
  return {
    ...project,
    live,
    results,
    waitFor,
    dumped: (text: RegExp) =>
      waitFor(({ dump }) => dump && project.exists(OUT) && text.test(project.read(OUT)), String(text)),
    failed: (text: RegExp) => waitFor(({ faults }) => faults.some(({ message }) => text.test(message)), String(text)),
    /** What a new process makes of the project. It writes nothing. */
    async freshResult() {
      const fresh = new BuildProcess(path.join(ROOT, 'dist/builder/watch/start-build.js'), project.dir);
      return fresh.build({ request, changed: [], written: [], unsaved: [] }).finally(() => fresh.stop());
    },
  };
}
