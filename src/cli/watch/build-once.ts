import path from 'node:path';
import type { ContainerBuilder } from '../../builder/container-builder.js';
import type { Fault } from '../../support/fault.js';
import type { Resource } from '../../support/resource.js';
import type { DumpCommandOptions as DumpOptions } from '../commands/dump.js';
import { renderDump, type Dump } from '../../builder/render-dump.js';
import { Project } from '../project.js';
import { faultsOf, reportFaults } from '../report.js';
import { runToExit } from '../run-to-exit.js';

/** What the process of one build sends to the watcher. It has already reported its faults. */
export interface BuildResult {
  readonly dump?: Dump;
  readonly resources: readonly Resource[];
}

async function build(options: DumpOptions): Promise<BuildResult> {
  const project = new Project(options);
  const builders = new Set<ContainerBuilder>([project.ownBuilder]);
  let dump: Dump | undefined;
  let faults: readonly Fault[] = [];
  try {
    const builder = await project.open();
    builders.add(builder);
    dump = await renderDump(builder, options);
  } catch (error) {
    reportFaults((faults = faultsOf(error)));
  }
  const resources = faults.flatMap(({ location }): Resource[] =>
    location?.file ? [{ kind: 'file', path: path.resolve(location.file) }] : [],
  );
  for (const builder of builders) {
    for (const resource of await builder.getResources()) if (resource.kind !== 'custom') resources.push(resource);
  }
  return { dump, resources };
}

runToExit(async () => {
  // With the watcher gone, nobody wants the result.
  process.once('disconnect', () => process.kill(process.pid, 'SIGKILL'));
  process.channel?.unref();
  const result = await build(JSON.parse(process.argv[2]!) as DumpOptions);
  process.channel?.ref();
  await new Promise((resolve) => process.send!(result, resolve));
  return 0;
});
