import path from 'node:path';
import { needOf } from '../../analysis/declared-packages.js';
import { Files, type Manifest } from '../../support/files.js';
import { RUNTIME_PACKAGE } from '../../support/kiln-packages.js';

const OLDEST_TYPESCRIPT = [4, 3] as const;

/** The package.json of a package that a module in the working directory would import. */
export function installedPackage(name: string): Manifest | undefined {
  const files = new Files();
  const file = files.inNodeModules(`${name}/package.json`, path.resolve());
  return file === undefined ? undefined : files.manifestOf(path.dirname(file));
}

/** Kiln reads the code with its own TypeScript, but it is the project's that compiles the dump. */
export function typeScriptAdvice(): string | undefined {
  const version = installedPackage('typescript')?.version ?? '';
  const [major = NaN, minor = NaN] = version.split('.').map((part) => parseInt(part));
  const isTooOld = major < OLDEST_TYPESCRIPT[0] || (major === OLDEST_TYPESCRIPT[0] && minor < OLDEST_TYPESCRIPT[1]);
  return isTooOld
    ? `The project's TypeScript, ${version}, is too old to compile a dump. Install TypeScript ${OLDEST_TYPESCRIPT.join('.')} or later.`
    : undefined;
}

export interface RuntimeSetUp {
  /** What to add to `dependencies`, since a dump imports the runtime's package only if the project lists it. */
  readonly dependencies?: Readonly<Record<string, string>>;
  readonly advice: string;
}

export function runtimeSetUp(): RuntimeSetUp {
  const installed = installedPackage(RUNTIME_PACKAGE);
  if (!installed) {
    const { version } = require('../../../package.json') as Manifest;
    const advice = [
      `To keep Kiln's compiler out of production, put kiln-di in "devDependencies" and install ${RUNTIME_PACKAGE}:`,
      `npm install path/to/${RUNTIME_PACKAGE}-${version}.tgz`,
      '"npm run pack:all" in a clone of Kiln writes that file to packed/.',
    ];
    return { advice: advice.join('\n  ') };
  }
  const own = new Files().manifestOf(path.resolve());
  const need = needOf(own, RUNTIME_PACKAGE);
  const shipsKiln = needOf(own, 'kiln-di') === 'production';
  const advice = [
    need === 'development'
      ? `Unless the application is bundled, move ${RUNTIME_PACKAGE} to "dependencies", so that production has it.`
      : `The dump will import ${RUNTIME_PACKAGE}.`,
    `Import decorators and adapters from it too, as in '${RUNTIME_PACKAGE}/decorators'.`,
    ...(shipsKiln ? ['Move kiln-di to "devDependencies", so that production installs no compiler.'] : []),
    ...(need ? [] : ['Run your package manager\'s "install" to bring the lock file up to date.']),
  ].join('\n  ');
  const range = installed.version === undefined ? '*' : `^${installed.version}`;
  return { advice, dependencies: need ? undefined : { [RUNTIME_PACKAGE]: range } };
}
