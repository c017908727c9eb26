import { APPLICATIONS } from './cases/applications.js';
import { FACTORIES, OBJECTS, VALUES } from './cases/functions.js';
import { GENERICS } from './cases/generics.js';
import { ILL_TYPED, IMPORTS, JAVASCRIPT } from './cases/modules.js';
import { NODE, NODE_MODULES, NODE_TYPES, PACKAGES } from './cases/packages.js';
import { ANY_STRICTNESS, NOT_STRICT, PORT, portFrom } from './cases/settings.js';
import { CLASSES, COMBINED, COMPUTED } from './cases/spellings.js';
import { testCases } from './suite.js';
import { STRICT, TSC, TSC_6, tsconfig, type Mode } from './wire.js';

/** Declares the tests of every case, in each kind of project that it applies to. */
export function testProjects(modes: Mode[]): void {
  describe('a strict project', () => {
    testCases(
      modes,
      {
        files: { ...NODE_MODULES, ...tsconfig({ ...STRICT, allowJs: true, types: ['node'] }) },
        hasNodeTypes: true,
        tsc: TSC,
      },
      {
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
    );
  });

  describe('a project that is not strict, with baseUrl and moduleResolution: node', () => {
    const options = {
      ...STRICT,
      strict: false,
      module: 'commonjs',
      moduleResolution: 'node',
      baseUrl: 'lib',
      paths: { '@/*': ['deep/*'] },
    };
    testCases(
      modes,
      { files: { ...tsconfig(options), 'lib/ports/index.ts': PORT, 'lib/deep/port.ts': PORT }, tsc: TSC_6 },
      {
        ANY_STRICTNESS,
        NOT_STRICT,
        MODULES: { ...portFrom('ports', '../lib/ports'), ...portFrom('@/port', '../lib/deep/port') },
      },
    );
  });

  describe('a project of references that are not built, with customConditions', () => {
    const options = { ...STRICT, composite: true, outDir: 'out' };
    const files = {
      'tsconfig.json': JSON.stringify({ files: [], references: [{ path: './tsconfig.app.json' }, { path: './core' }] }),
      'tsconfig.app.json': JSON.stringify({
        compilerOptions: { ...options, customConditions: ['source'], paths: { core: ['./core/port.ts'] } },
        include: ['case*', 'lib', '*.ts'],
        references: [{ path: './core' }],
      }),
      'core/tsconfig.json': JSON.stringify({ compilerOptions: options }),
      'core/port.ts': PORT,
      'package.json': JSON.stringify({
        imports: { '#port': { source: './lib/port.ts', default: './out/lib/port.js' } },
      }),
      'lib/port.ts': PORT,
    };
    testCases(
      modes,
      { files },
      { MODULES: { ...portFrom('core', '../core/port.js'), ...portFrom('#port', '../lib/port.js') } },
    );
  });

  describe('a project with no tsconfig and no types for Node', () => {
    testCases(modes, { files: NODE_MODULES }, { ANY_STRICTNESS, JAVASCRIPT, PACKAGES, NODE });
  });
}
