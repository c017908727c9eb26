import { run, succeeded } from '../support/packed.js';
import { askServer } from './ask-server.js';
import { dump, ENV, greeter, reportOn } from './greeter.js';
import { installed, linkFiles } from './tools.js';

const PACKAGES = [
  'next@16.5.2',
  'react@19.3.1',
  'react-dom@19.3.1',
  'server-only@0.0.1',
  'typescript@6.0.3',
  '@types/react@19.3.4',
  '@types/node@20',
];

const FILES = {
  'tsconfig.json': {
    compilerOptions: {
      target: 'es2017',
      lib: ['dom', 'esnext'],
      module: 'esnext',
      moduleResolution: 'bundler',
      jsx: 'react-jsx',
      strict: true,
      noEmit: true,
      skipLibCheck: true,
      isolatedModules: true,
      plugins: [{ name: 'next' }],
      paths: { '@/*': ['./src/*'] },
    },
    include: ['next-env.d.ts', '**/*.ts', '**/*.tsx'],
    exclude: ['node_modules'],
  },
  // Outside Next.js, `server-only` throws as it is imported.
  'src/services/host.ts': `import 'server-only';
    import { NextResponse } from 'next/server';
    import type { Platform } from '@/services/platform';
    export class NextHost implements Platform {
      describe() { return 'Next.js ' + NextResponse.next().status; }
    }`,
  'src/app/route.ts': `import { report } from '@/report';
    export const dynamic = 'force-dynamic';
    export function GET() { return Response.json(report()); }`,
};

test.each([
  ['--turbopack', 'kiln init'],
  ['--webpack', 'a services file'],
] as const)(
  'next build %s checks and bundles a dump made with %s, and next start runs it',
  async (bundler, way) => {
    const project = greeter('', FILES);
    linkFiles(installed(...PACKAGES), project.at('node_modules'));
    dump(project, way);

    const next = project.at('node_modules/next/dist/bin/next');
    // Otherwise Next.js may ask the registry about the lock file above the project.
    succeeded(run(process.execPath, [next, 'build', bundler], project.dir, { NEXT_IGNORE_INCORRECT_LOCKFILE: '1' }));
    const answer = await askServer(
      [process.execPath, next, 'start', '--hostname', '127.0.0.1', '--port', '0'],
      project.dir,
      /127\.0\.0\.1:(\d+)[^]*Ready/,
      ENV,
    );
    expect(answer).toEqual(reportOn('Next.js 200'));
  },
  600_000,
);
