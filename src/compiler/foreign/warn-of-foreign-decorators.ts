import { isTypeScript } from '../../support/file-kinds.js';
import { foreignContainerAmong, NAMES_FOREIGN_CONTAINER } from '../../support/foreign-containers.js';
import type { Compilation } from '../compilation.js';
import type { PlannedService } from '../plan.js';

/** The check is loaded on first use, since most projects have no other container. */
export async function warnOfForeignDecorators(
  compilation: Compilation,
  used: readonly PlannedService[],
): Promise<void> {
  const built = used.filter((service) => service.class !== undefined);
  if (built.length === 0 || !mayUseForeignContainer(compilation, built)) return;
  const { checkForeign } = require('./check-foreign.js') as typeof import('./check-foreign.js');
  await checkForeign(compilation, used);
}

/** Whether it is worth reading the classes for another container's decorators. It asks the compiler nothing. */
function mayUseForeignContainer({ reflection }: Compilation, services: readonly PlannedService[]): boolean {
  const { project } = reflection;
  const manifest = project.files.manifestOf(project.dir);
  if (foreignContainerAmong({ ...manifest?.dependencies, ...manifest?.devDependencies })) return true;
  for (const file of project.program?.files ?? []) if (NAMES_FOREIGN_CONTAINER.test(file)) return true;
  return services.some((service) => {
    const file = service.class?.code.site?.module ?? '';
    return isTypeScript(file) && project.mayHave(file, NAMES_FOREIGN_CONTAINER);
  });
}
