import type { Cases } from './case.js';
import { APPLICATIONS } from './cases/applications.js';
import { FACTORIES, OBJECTS, VALUES } from './cases/functions.js';
import { GENERICS } from './cases/generics.js';
import { ILL_TYPED, IMPORTS, JAVASCRIPT } from './cases/modules.js';
import { NODE, NODE_MODULES, NODE_TYPES, PACKAGES } from './cases/packages.js';
import { ANY_STRICTNESS, NOT_STRICT, PORT, portFrom } from './cases/settings.js';
import { CLASSES, COMBINED, COMPUTED } from './cases/spellings.js';
import { testCases, type Setting } from './suite.js';
import { STRICT, TSC, TSC_6, tsconfig, type Mode } from './wire.js';

const LOOSE = {
  ...STRICT,
  strict: false,
  module: 'commonjs',
  moduleResolution: 'node',
  baseUrl: 'lib',
  paths: { '@/*': ['deep/*'] },
};
const COMPOSITE = { ...STRICT, composite: true, outDir: 'out' };

/** Each kind of project, with the cases that apply to it. */
export const PROJECTS: { title: string; setting: Setting; groups: Record<string, Cases> }[] = [
  {
    title: 'a strict project',
    setting: {
      files: { ...NODE_MODULES, ...tsconfig({ ...STRICT, allowJs: true, types: ['node'] }) },
      hasNodeTypes: true,
      tsc: TSC,
    },
    groups: {
      GENERICS,
      COMPUTED,
      COMBINED,
      CLASSES,
      FACTORIES,
      VALUES,
      OBJECTS,
      IMPORTS,
      ILL_TYPED,
      JAVASCRIPT,
      PACKAGES,
      NODE,
      NODE_TYPES,
      APPLICATIONS,
    },
  },
  {
    title: 'a project that is not strict, with baseUrl and moduleResolution: node',
    setting: { files: { ...tsconfig(LOOSE), 'lib/ports/index.ts': PORT, 'lib/deep/port.ts': PORT }, tsc: TSC_6 },
    groups: {
      ANY_STRICTNESS,
      NOT_STRICT,
      MODULES: { ...portFrom('ports', '../lib/ports'), ...portFrom('@/port', '../lib/deep/port') },
    },
  },
  {
    title: 'a project of references that are not built, with customConditions',
    setting: {
      files: {
        'tsconfig.json': JSON.stringify({
          files: [],
          references: [{ path: './tsconfig.app.json' }, { path: './core' }],
        }),
        'tsconfig.app.json': JSON.stringify({
          compilerOptions: { ...COMPOSITE, customConditions: ['source'], paths: { core: ['./core/port.ts'] } },
          include: ['case*', 'lib', '*.ts'],
          references: [{ path: './core' }],
        }),
        'core/tsconfig.json': JSON.stringify({ compilerOptions: COMPOSITE }),
        'core/port.ts': PORT,
        'package.json': JSON.stringify({
          imports: { '#port': { source: './lib/port.ts', default: './out/lib/port.js' } },
        }),
        'lib/port.ts': PORT,
      },
    },
    groups: { MODULES: { ...portFrom('core', '../core/port.js'), ...portFrom('#port', '../lib/port.js') } },
  },
  {
    title: 'a project with no tsconfig and no types for Node',
    setting: { files: NODE_MODULES },
    groups: { ANY_STRICTNESS, JAVASCRIPT, PACKAGES, NODE },
  },
];

/** Declares the tests of every case, in each kind of project that it applies to. */
export function testProjects(modes: Mode[]): void {
  for (const { title, setting, groups } of PROJECTS) describe(title, () => testCases(modes, setting, groups));
}
