import { packedProject, run, succeeded, type PackedProject } from '../support/packed.js';

export const ENV = { GREETING: 'Hello' };

/** What `report()` of the application gives, when its host describes itself as `host`. */
export const reportOn = (host: string) => ({ greeting: `Hello from ${host}`, isSameClass: true });

const SERVICES = `
services:
  _defaults: { autowire: true, bind: { $greeting: '%env(GREETING)%' } }
  app: { resource: ../src/services/, public: true }
`;

/**
 * An application whose relative imports end in `ending`. `files` add `src/services/host.ts`, whose class implements
 * `Platform`, and an entry that calls `report()` of `src/report.ts`.
 */
export function greeter(ending: '' | '.ts', files: Record<string, string | object>): PackedProject {
  return packedProject({
    'src/services/platform.ts': 'export interface Platform { describe(): string }',
    'src/services/greeter.ts': `import type { Platform } from './platform${ending}';
      export class Greeter {
        readonly text: string;
        constructor(platform: Platform, greeting: string = 'Unset') {
          this.text = greeting + ' from ' + platform.describe();
        }
      }`,
    'src/report.ts': `import { createContainer } from './container.gen${ending}';
      import { Greeter } from './services/greeter${ending}';
      export function report(options?: { env: Record<string, string> }) {
        const greeter = createContainer(options).get(Greeter);
        return { greeting: greeter.text, isSameClass: greeter instanceof Greeter };
      }`,
    ...files,
  });
}

export const WAYS = ['a services file', 'kiln init'] as const;

/** Writes `src/container.gen.ts` with no option but `--out`. `host` is the command that runs Kiln. */
export function dump(project: PackedProject, way: (typeof WAYS)[number], host = [process.execPath]): void {
  const kiln = (...args: string[]) => succeeded(run(host[0]!, [...host.slice(1), project.bin, ...args], project.dir));
  if (way === 'kiln init') kiln('init');
  project.write('config/services.yaml', SERVICES);
  const entry = way === 'kiln init' ? [] : ['config/services.yaml'];
  expect(kiln('dump', ...entry, '--out', 'src/container.gen.ts')).toContain('with 2 services');
}
