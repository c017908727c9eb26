import { KILN_DIR } from './workspace.js';
import { requireFrom } from './workers/timing.js';

const esbuild = () => requireFrom(KILN_DIR)('esbuild');

/** What CommonJS packages expect to find. */
const BANNER = `import { createRequire as __createRequire } from 'node:module';
const require = __createRequire(import.meta.url), __filename = import.meta.filename, __dirname = import.meta.dirname;`;

/** NestJS loads these only if they are installed. */
const OPTIONAL = ['@nestjs/microservices', '@nestjs/platform-express', '@nestjs/websockets', 'class-*'];

/** Bundles a module with all its packages, as `main.js`. `splitting` adds a chunk for each dynamic import. */
export function bundle(entry, outdir, { splitting = false } = {}) {
  esbuild().buildSync({
    entryPoints: { main: entry },
    outdir,
    bundle: true,
    splitting,
    platform: 'node',
    format: 'esm',
    target: 'node20',
    external: OPTIONAL,
    banner: { js: BANNER },
    logLevel: 'silent',
  });
}

export const stripTypes = (source) => esbuild().transformSync(source, { loader: 'ts', target: 'es2022' }).code;
