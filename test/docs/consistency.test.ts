import fs from 'node:fs';
import path from 'node:path';
import * as kiln from 'kiln-di';
import * as decorators from 'kiln-di/decorators';
import { LIMITS } from '../../src/support/limits.js';
import { BUILT_IN_PROCESSORS } from '../../src/runtime/env-processors.js';
import { FENCE, PAGES, readPage, ROOT } from './page.js';

const proseOf = (page: string) => readPage(page).replace(FENCE, '');
const captured = (text: string, pattern: RegExp) => Array.from(text.matchAll(pattern), (match) => match[1]!);

/** As GitHub makes them. */
function anchorsOf(page: string) {
  return captured(proseOf(page), /^#+ (.+)/gm).map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
}

test.each(PAGES)('the links of %s lead somewhere', (page) => {
  const broken = captured(proseOf(page), /\]\((?!https?:)([^)\s]+)\)/g).filter((link) => {
    const [file, anchor] = link.split('#');
    const target = file ? path.join(path.dirname(page), file) : page;
    return !fs.existsSync(path.join(ROOT, target)) || (anchor !== undefined && !anchorsOf(target).includes(anchor));
  });
  expect(broken).toEqual([]);
});

test('errors.md lists exactly the codes in the source', () => {
  // Errno values, signals, the yaml package's own words, and a hint's sample variable.
  const foreign =
    /^(?:E[A-Z]+|ERR_MODULE_NOT_FOUND|ERR_UNKNOWN_FILE_EXTENSION|SIG[A-Z]+|BAD_SCALAR_START|TAB_AS_INDENT|PLAIN|NULL|TRUE|FALSE|NAME|HEAD)$/;
  const codes = fs
    .readdirSync(path.join(ROOT, 'src'), { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.ts'))
    .flatMap((file) => captured(readPage(`src/${file}`), /(?<!\benv\()'([A-Z][A-Z_]{3,})'/g))
    .filter((code) => !foreign.test(code));
  expect(captured(readPage('docs/errors.md'), /^\| `([A-Z_]{4,})` /gm).sort()).toEqual([...new Set(codes)].sort());
});

test('env-vars.md lists exactly the built-in processors', () => {
  const listed = captured(readPage('docs/env-vars.md'), /^\| `([a-z\d_]+):/gm);
  expect(listed.sort()).toEqual(Object.keys(BUILT_IN_PROCESSORS).sort());
});

test('limits.md states each limit in its own row', () => {
  const rows: Record<keyof typeof LIMITS, string> = {
    fileSize: 'The size of a config file',
    lines: 'Lines in a file',
    fileItems: 'Items of lists and entries of maps',
    fileValues: "Values in a file's parameters",
    collectionItems: 'Items in one list, map or element',
    fileCollections: 'Lists and maps, or XML elements, in a file',
    textLength: 'Characters in one text',
    yamlTokens: 'Tokens in a YAML file',
    yamlTokensHeld: 'Tokens in a few neighbouring',
    yamlAnchors: 'Anchors and aliases',
    nesting: 'Lists, maps, elements or parts of an expression inside one another',
    importDepth: 'Files that import one another',
    repeatedImports: 'Repeated imports',
    aliasExpansion: 'Nodes that YAML aliases add',
    parameterExpansion: 'Items or characters that a value grows by',
    expressionLength: 'Characters in an expression',
    stackLayers: 'Layers in a stack',
    arguments: 'Arguments of one constructor',
    filledObjects: 'Objects that autowiring fills',
    envProcessors: 'Processors in one',
    dependencyDepth: 'Transient or scoped services in one chain',
  };
  const stated = Array.from(readPage('docs/limits.md').matchAll(/^\| ([^|]+)\| ([\d,]+)( MiB)? /gm), (row) => [
    Object.entries(rows).find(([, start]) => row[1]!.startsWith(start))?.[0] ?? row[1],
    Number(row[2]!.replaceAll(',', '')) * (row[3] ? 2 ** 20 : 1),
  ]);
  expect(stated.sort()).toEqual(Object.entries(LIMITS).sort());
});

test.each([
  ['docs/api.md', kiln],
  ['docs/autowiring.md', decorators],
])('%s names every export of its entry point', (page, exports) => {
  expect(Object.keys(exports).filter((name) => !new RegExp(`\`@?${name}\\b`).test(proseOf(page)))).toEqual([]);
});
