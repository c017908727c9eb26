import path from 'node:path';
import type { ExportSite } from '../model/code.js';
import { isCode, isTypeScript } from '../support/file-kinds.js';
import { Files } from '../support/files.js';
import { currentHost, foreignLoaderRunsTypeScript, jestHasEsm, nodeMayHaveRunTypeScript } from '../support/host.js';
import { memo } from '../support/memo.js';
import type { Resource } from '../support/resource.js';
import { channel } from './batches.js';
import { ImportGraph } from './import-graph.js';
import { KeptFacts } from './kept-facts.js';
import { lex, lexedExports } from './lexed-exports.js';
import type { ModuleSyntax } from './module-syntax.js';
import { Resolver, type Verb } from './resolver.js';
import { Tsconfigs } from './tsconfig.js';

/** The user's files. Nothing here runs them. */
export class Project {
  readonly tsconfigs: Tsconfigs;
  readonly resolver: Resolver;
  readonly imports = new ImportGraph(this);
  readonly dir: string;
  /** Only in a process that builds again and again. */
  readonly kept: KeptFacts | undefined;
  /** The program that reads types, once there is one. Its trees need not be parsed again. */
  program: import('./type-program.js').TypeProgram | undefined;
  /** Every export that was named or traced. The compiler takes in their modules all at once. */
  readonly sites: ExportSite[] = [];
  readonly modules = new Set<string>();
  /** The folders whose listing shaped an answer. */
  readonly searches: Resource[] = [];
  /** Counts the answers that were taken on trust. Those are not kept, so that each build tells of them. */
  guesses = 0;
  readonly #syntax = new Map<string, ModuleSyntax>();
  readonly #matches = new Map<RegExp | string, Map<string, boolean>>();
  readonly #lexed = new Map<string, Set<string>>();
  readonly #isEsm = new Map<string, boolean>();

  /** `detectsSyntax`: whether TypeScript in a package with no `type` is an ES module when it is written as one. */
  constructor(
    dir: string,
    readonly files: Files = new Files(),
    readonly detectsSyntax: boolean = nodeMayHaveRunTypeScript(),
  ) {
    this.dir = files.realPath(path.resolve(dir));
    this.kept = KeptFacts.of(files);
    this.tsconfigs = this.kept?.tsconfigs ?? new Tsconfigs(files);
    this.resolver = this.kept?.resolver ?? new Resolver(files, this.tsconfigs);
    channel.mayBeDead = true;
  }

  /** The same project, with nothing remembered of the disk. */
  afresh(unsaved: ReadonlyMap<string, string> = this.files.unsaved): Project {
    return new Project(this.dir, new Files(unsaved), this.detectsSyntax);
  }

  /** For plain data that follows from a file and what it imports. A later build may be given it without asking. */
  keep<Answer>(file: string | undefined, question: string, find: () => Answer): Answer {
    if (!this.kept || file === undefined) return find();
    const [facts, { guesses }] = [this.kept.about(file, this.dir), this];
    const answer = memo(facts, question, find) as Answer;
    if (this.guesses !== guesses) facts.delete(question);
    return answer;
  }

  expect(site: ExportSite): ExportSite {
    this.sites.push(site);
    this.modules.add(site.module);
    return site;
  }

  /** The file that specifiers start from. */
  namingFile(file = ''): string {
    return file === '' ? path.join(this.dir, '_') : file;
  }

  /** A search, made once for each file. It also finds comments and strings, so a match only means "ask the compiler". */
  mayHave(file: string, sign: RegExp | string): boolean {
    this.kept?.signs.add(sign);
    const search = (text = ''): boolean => (typeof sign === 'string' ? text.includes(sign) : sign.test(text));
    return memo(
      memo(this.#matches, sign, () => new Map<string, boolean>()),
      file,
      () => search(this.files.text(file)),
    );
  }

  /** Starts the compiler. */
  syntaxOf(file: string): ModuleSyntax {
    const { readSyntax } = require('./module-syntax.js') as typeof import('./module-syntax.js');
    return memo(this.#syntax, file, () => readSyntax(this, file));
  }

  /** Whether a file's code, as against its comments, has this word as a name or as a whole string. */
  mentions(file: string, word: string): boolean {
    return this.mayHave(file, word) && this.syntaxOf(file).words.has(word);
  }

  /** The names that Node offers to `import { name }` from a CommonJS file. */
  lexedExports(module: string): ReadonlySet<string> {
    const textOf = (file: string): string | undefined => (isTypeScript(file) ? undefined : this.files.text(file));
    return memo(this.#lexed, module, () => lexedExports(module, this.resolver, textOf));
  }

  /** Whether a file's text has `export`, as against `module.exports` or `export =`, whatever it is compiled to. */
  isWrittenAsEsm(file: string): boolean {
    return memo(this.#isEsm, file, () => {
      if (!isCode(file)) return false;
      if (this.files.statedFormat(file) === 'esm') return true;
      const text = this.files.text(file) ?? '';
      if (!/\b(?:import|export)\b/.test(text)) return false;
      if (!isTypeScript(file)) return lex(text) === undefined;
      return !/\bexports\b|\bexport\s*[=/]/.test(text) || this.syntaxOf(file).hasEsExport;
    });
  }

  /** Whether Node, with Kiln's hooks for TypeScript, runs a file as an ES module. */
  runsAsEsm(file: string): boolean {
    const stated = this.files.statedFormat(file);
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
    if (this.files.statedFormat(file) === 'esm') return 'import';
    const entry = this.files.realFile(process.argv[1] ?? '');
    const [own, entrys] = [file, entry].map((each) => each && this.files.manifestOf(path.dirname(each))?.file);
    return entry !== undefined && own === entrys && this.runsAsEsm(entry) ? 'import' : 'require';
  }
}
