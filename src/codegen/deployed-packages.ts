import path from 'node:path';
import { listsPackages, manifestsAbove, needOf, rangeOf } from '../analysis/declared-packages.js';
import { installedNameOf } from '../analysis/package-entries.js';
import type { Project } from '../analysis/project.js';
import { packageNameOf } from '../analysis/resolver.js';
import { exportPathOf, type ExportSite } from '../model/code.js';
import { displayPath } from '../support/fault-report.js';
import type { Fault } from '../support/fault.js';
import { isInstalled, isPathSpecifier } from '../support/file-kinds.js';
import type { Manifest } from '../support/files.js';
import { RUNTIME_PACKAGE } from '../support/kiln-packages.js';
import type { SourceLocation } from '../support/source-location.js';

/** An import that works where the dump is built, and may not after an install for production. */
export interface FragileImport {
  readonly site: ExportSite;
  /** The package that it leads into, as it is installed. */
  readonly name: string;
  /** By a path, as against by a name that the application does not list. */
  readonly isByPath: boolean;
}

/** Which packages a dump can count on, once its application is installed alone and for production. */
export class DeployedPackages {
  /** The package.json that lists the application's dependencies. */
  readonly #application: Manifest | undefined;

  /** `dump` is a real path. */
  constructor(
    private readonly project: Project,
    private readonly dump: string,
  ) {
    this.#application = [...manifestsAbove(project.files, dump)].find(listsPackages);
  }

  /** `specifier` is how the dump imports the site. */
  fragile(site: ExportSite, specifier: string): FragileImport | undefined {
    const { files } = this.project;
    const owner = path.isAbsolute(site.module) ? files.packageOf(site.module) : undefined;
    if (!owner || isIn(owner, this.dump)) return undefined;
    if (!isPathSpecifier(specifier)) {
      const name = packageNameOf(specifier);
      const isListed = !this.#application || needOf(this.#application, name) === 'production';
      return isListed ? undefined : { site, name, isByPath: false };
    }
    // A package of the workspace is shipped with the application only if it is inside the application's folder.
    const isElsewhere = this.#application !== undefined && !isIn(this.#application, site.module);
    return isElsewhere || isInstalled(site.module) ? { site, name: installedNameOf(owner), isByPath: true } : undefined;
  }

  /** None where the application's own config names the package, which is no different from its own imports. */
  warningOf(fragile: FragileImport, location: SourceLocation): Fault | undefined {
    const { files, dir } = this.project;
    const { site, name, isByPath } = fragile;
    const user = files.packageOf(site.from ?? location.file);
    const { version, file: imported } = files.packageOf(site.module)!;
    const range = rangeOf(user, name) ?? (version === undefined ? '*' : `^${version}`);
    const manifest = displayPath(this.#application?.file ?? path.join(dir, 'package.json'), dir);
    const add = `Add "${name}": "${range}" to "dependencies" in ${manifest}, and install it.`;
    const warning = (problem: string, hint: string): Fault => {
      const message = `The dump imports ${exportPathOf(site)} from "${name}"${problem}`;
      return { code: 'FRAGILE_IMPORT', message, location, hint };
    };

    if (isByPath) {
      const copy = this.#copyOf(name);
      const byPath = ' by a path, which may lead nowhere once the application is deployed.';
      if (copy === undefined) return warning(`${byPath} The application cannot import that package.`, add);
      if (copy !== imported)
        return warning(`${byPath} The application has another copy of that package.`, `Keep one copy. ${add}`);
      return site.packageSpecifier === undefined
        ? warning(`${byPath} No entry of that package exports it.`, `Export it from an entry of "${name}".`)
        : warning(`${byPath} By name, a dump of this format would get another file or none.`, 'Dump to a .ts file.');
    }
    if (!user?.name || user.file === this.#application!.file) return undefined;
    if (needOf(this.#application, name) === 'development') {
      const move = `Move "${name}" to "dependencies" in ${manifest}.`;
      return this.#isInstalledInProduction() ? warning(', which production does not install.', move) : undefined;
    }
    const isBroughtByUser = rangeOf(user, name) !== undefined && needOf(this.#application, installedNameOf(user));
    const problem = `, which is there only because "${user.name}" depends on it. Another install may hide it.`;
    return isBroughtByUser ? warning(problem, add) : undefined;
  }

  /** The package.json of the package that the dump would get by this name. */
  #copyOf(name: string): string | undefined {
    return this.project.files.inNodeModules(`${name}/package.json`, path.dirname(this.dump));
  }

  /** As against bundled, where it makes no difference which list a package is in. */
  #isInstalledInProduction(): boolean {
    return ['kiln-di', RUNTIME_PACKAGE].some((name) => needOf(this.#application, name) === 'production');
  }
}

function isIn({ file: manifest }: Manifest, file: string): boolean {
  return file.startsWith(path.join(path.dirname(manifest), path.sep));
}
