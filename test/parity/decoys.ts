import path from 'node:path';

const SOURCE = /\.[cm]?[jt]sx?$/;
const DECLARATIONS = /\.d\.[cm]?ts$/;
const DECLARED_NAME = /\b(?:class|interface|function|const|let|var|enum|type|namespace)\s+([A-Za-z_$][\w$]*)/g;

/** Text that would mean something to a build, if it were code. */
const PHRASES = [
  'export interface X { x: 1 }',
  'export default class implements X {}',
  'class implements',
  'abstract class X extends Y { private constructor(x: X) {} }',
  'protected constructor() {}',
  "static getDefaultKeyName() { return 'x'; } static getDefaultPriority() { return 9; }",
  '[Symbol.dispose]() {} async [Symbol.asyncDispose]() {}',
  "import x from './other.ts';",
  "export * from './other.js';",
  "const x = require('./x');",
  'module.exports = X; exports.X = X;',
  'export = X;',
  "Object.defineProperty(exports, '__esModule', { value: true });",
  "__metadata('design:paramtypes', [X]);",
  "import { Inject, Service } from 'kiln-di/decorators';",
  "@Service({ public: true }) class X { constructor(@Inject('x') x) {} }",
  '@param {X} x',
  '@typedef {object} X',
  '@implements {X}',
  'declare global { interface X {} }',
  "declare module 'x' {}",
  "await import('./x.js'); import.meta.url;",
  'export default defineConfig(',
];

/** Starts the first line, so that a decoy also comes before the code that it imitates. */
const leadingComment = (names: string[]) =>
  `/* ${[...names.map((name) => `export class ${name} { private constructor() {} }`), ...PHRASES].join(' ')} */ `;

/** Each declared name as another kind of thing, and imports of the files nearby, which would close a cycle. */
function phrasesFor(names: string[], neighbours: string[]): string[] {
  return [
    ...names.flatMap((name) => [
      `export class ${name} extends X { private constructor(x: X) {} }`,
      `export interface ${name} {}`,
      `export async function ${name}() {}`,
    ]),
    ...neighbours.map((file) => `import { X } from './${file}'; require('./${file}');`),
    ...PHRASES,
  ];
}

function mislead(file: string, source: string, neighbours: string[], serial: number): string {
  const names = [...new Set(Array.from(source.matchAll(DECLARED_NAME), ([, name]) => name!))];
  const phrases = phrasesFor(names, neighbours);
  const comments = [...phrases.map((phrase) => `// ${phrase}`), '/*', ...phrases, '*/'];
  // A declaration file would export a constant. The serial keeps apart the constants of files that are not modules.
  const constants = DECLARATIONS.test(file)
    ? []
    : [`const decoyText${serial} = "${phrases.join(' ')}";`, `const decoyTemplate${serial} = \``, ...phrases, '`;'];
  const start = source.startsWith('#!') ? '' : leadingComment(names);
  return [start + source, ...comments, ...constants, ''].join('\n');
}

/** The same files, with comments and unused strings that look like code in each source file. No line of code moves. */
export function withDecoys(files: Record<string, string | Buffer>): Record<string, string | Buffer> {
  const sources = Object.keys(files).filter((file) => SOURCE.test(file));
  const neighboursOf = (file: string) =>
    sources
      .filter((other) => other !== file && path.dirname(other) === path.dirname(file) && !DECLARATIONS.test(other))
      .map((other) => path.basename(other).replace(/ts$/, 'js'));
  const misleading = sources.map((file, at) => [file, mislead(file, String(files[file]), neighboursOf(file), at)]);
  return { ...files, ...Object.fromEntries(misleading) };
}

/** A fault without its columns on the first line of a source file, which the leading comment moves. */
export const withoutMovedColumns = (fault: string) => fault.replace(/(\.[cm]?[jt]sx?:1):\d+/g, '$1');
