import path from 'node:path';
import { ImportGraph } from './import-graph.js';
import { Disk } from './disk.js';
import { isCode, isTypeScript } from '../support/file-kinds.js';
import { currentHost, foreignLoaderRunsTypeScript, jestHasEsm, nodeMayHaveRunTypeScript } from '../support/host.js';
import { Resolver, type Verb } from './resolver.js';
import { lex } from './lexed-exports.js';
import { Tsconfigs } from './tsconfig.js';

const MODULE_SYNTAX = /(?:^|[;}])\s*(?:import(?:\s+[\w$]|\s*[{*'"])|export(?:\s+\w|\s*[{*]))/m;
const COMMON_JS_SYNTAX = /\bexports\b|\bexport\s*=/;

/** The user's files as they are on disk. Nothing here runs them. */
export class Project {
  readonly disk = new Disk();
  readonly tsconfigs = new Tsconfigs(this.disk);
  readonly resolver = new Resolver(this.disk, this.tsconfigs);
  readonly imports = new ImportGraph(this);
  readonly dir: string;

  /** `detectsSyntax`: whether TypeScript in a package with no `type` is an ES module when it is written as one. */
  constructor(
    dir: string,
    readonly detectsSyntax: boolean = nodeMayHaveRunTypeScript(),
  ) {
    this.dir = this.disk.realPath(path.resolve(dir));
  }

  /** The file that specifiers start from. */
  namingFile(file: string): string {
    return file === '' ? path.join(this.dir, '_') : file;
  }

  /** Whether a file's text has `export`, as against `module.exports` or `export =`, whatever it is compiled to. */
  isWrittenAsEsm(file: string): boolean {
    if (!isCode(file)) return false;
    if (this.disk.statedFormat(file) === 'esm') return true;
    const text = this.disk.text(file) ?? '';
    if (!MODULE_SYNTAX.test(text)) return false;
    if (!COMMON_JS_SYNTAX.test(text)) return true;
    return isTypeScript(file) ? /(?:^|[;}])\s*export\b(?!\s*=)/m.test(text) : lex(text) === undefined;
  }

  /** Whether Node, with Kiln's hooks for TypeScript, runs a file as an ES module. */
  runsAsEsm(file: string): boolean {
    const stated = this.disk.statedFormat(file);
    if (stated) return stated === 'esm' && isCode(file);
    const detected = isTypeScript(file) ? this.detectsSyntax : !foreignLoaderRunsTypeScript();
    return detected && this.isWrittenAsEsm(file);
  }

  /** How a file would ask for a package. A YAML or XML file does as the code of its package does. */
  verbOf(file: string): Verb {
    const host = currentHost();
    if (host === 'vitest') return /\.c[jt]s$/.test(file) ? 'require' : 'import';
    if (host === 'jest' && !jestHasEsm()) return 'require';
    if (isCode(file)) return this.runsAsEsm(file) ? 'import' : 'require';
    if (this.disk.statedFormat(file) === 'esm') return 'import';
    const entry = this.disk.realFile(process.argv[1] ?? '');
    const [own, entrys] = [file, entry].map((each) => each && this.disk.manifestOf(path.dirname(each))?.file);
    return entry !== undefined && own === entrys && this.runsAsEsm(entry) ? 'import' : 'require';
  }
}
