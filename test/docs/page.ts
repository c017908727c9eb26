/*
 * How the fenced blocks of README.md, docs/*.md and the bundles' READMEs are run.
 *
 * A page is one project, and its blocks are taken in order. The project is an ES module package with a strict
 * tsconfig.json, the packed kiln-di and its bundles, and this checkout's tsx, tsc, esbuild, jest, vitest and zod. A page that runs
 * `npm install` starts in an empty folder instead, which holds only Kiln's two tarballs, and installs for real.
 *
 *   File      Its first line is a comment with its name (`// src/app.ts`, `# a.yaml`, `<!-- a.xml -->`), or its info
 *             string has the name (```json package.json). It is written; something later has to read it.
 *   Command   An `sh` block. It has to succeed, or with ```sh fails to fail. `cd` carries over to later blocks.
 *   Output    A `text` block after a command: its standard output, then its standard error. `...` matches anything.
 *   Services  A `yaml` block with no name. It is dumped for the environment "production", and may cause no warning
 *             but a deprecation. An `xml` and a `ts` block right after it must dump to the same text. Those two
 *             leave out <container> and defineConfig(); the exports of kiln-di and of the page's app.ts are in scope.
 *   Script    A `ts` or `js` block with no name. It is run. `expression; // → value` asserts deep equality, and
 *             `expression; // throws CODE` an error. After services, `container` and `createContainer` are the dump's,
 *             and the exports of app.ts are in scope, unless the script imports something itself.
 *   Fragment  ```sh fragment, in any language, is not run. Keep these rare. `mermaid` blocks are pictures.
 *
 * Any other block fails the test. All TypeScript is type-checked, dumps too. To hide a block from readers, put it
 * between a line `<!--` and a line `-->`. docs/command-line.md is run by test/cli instead.
 */
import fs from 'node:fs';
import path from 'node:path';
import { BUNDLES } from '../support/bundles.js';

export const ROOT = path.resolve(__dirname, '../..');

export const PAGES = [
  'README.md',
  'CONTRIBUTING.md',
  ...fs.readdirSync(path.join(ROOT, 'docs')).map((name) => `docs/${name}`),
  ...BUNDLES.map((name) => `packages/${name}/README.md`),
].filter((page) => page.endsWith('.md') && fs.existsSync(path.join(ROOT, page)));

/** Its transcripts need a larger project, against which test/cli/explain.slow.test.ts replays them. */
export const COMMAND_LINE = 'docs/command-line.md';

export const FENCE = /^(`{3,})(.*)\n([^]*?)^\1$/gm;

interface Block {
  line: number;
  language: string;
  words: string[];
  text: string;
  name: string | undefined;
}

export type Step = { line: number } & (
  | { kind: 'file'; name: string; text: string }
  | { kind: 'command'; text: string; fails: boolean; output: string | undefined }
  | { kind: 'services'; yaml: string; xml?: string; ts?: string }
  | { kind: 'script'; language: string; text: string }
  | { kind: 'fragment' }
);

export function readPage(page: string): string {
  return fs.readFileSync(path.join(ROOT, page), 'utf8');
}

export function installsForReal(markdown: string): boolean {
  return blocksOf(markdown).some(
    ({ language, words, text }) => language === 'sh' && !words.includes('fragment') && /\bnpm install\b/.test(text),
  );
}

export function stepsOf(markdown: string): Step[] {
  if (/^[ \t>]*(?:```|~~~)/m.test(markdown.replace(FENCE, ''))) throw new Error('A fence is indented or not closed.');
  const blocks = blocksOf(markdown).filter(({ language }) => language !== 'mermaid');
  const takeIf = (language: string) => {
    const next = blocks[0];
    return next?.language === language && !next.name && next.words.length === 0 ? blocks.shift()!.text : undefined;
  };
  const steps: Step[] = [];
  for (let block = blocks.shift(); block; block = blocks.shift()) {
    const { line, language, words, text, name } = block;
    if (words.includes('fragment')) steps.push({ kind: 'fragment', line });
    else if (name) steps.push({ kind: 'file', line, name, text });
    else if (language === 'ts' || language === 'js') steps.push({ kind: 'script', line, language, text });
    else if (language === 'sh')
      steps.push({ kind: 'command', line, text, fails: words.includes('fails'), output: takeIf('text') });
    else if (language === 'yaml') {
      const xml = takeIf('xml');
      steps.push({ kind: 'services', line, yaml: text, xml, ts: xml && takeIf('ts') });
    } else throw new Error(`Nothing runs the block at line ${line}. See the top of test/docs/page.ts.`);
  }
  return steps;
}

function blocksOf(markdown: string): Block[] {
  return Array.from(markdown.matchAll(FENCE), ({ 2: info, 3: text, index }) => {
    const [language = '', ...words] = info!.trim().split(/\s+/);
    const commented = /^(?:\/\/|#|<!--) ([\w./-]*\.\w+)(?: -->)?\n/.exec(text!)?.[1];
    const name = words.find((word) => word.includes('.')) ?? commented;
    return { line: markdown.slice(0, index).split('\n').length, language, words, text: text!, name };
  });
}
