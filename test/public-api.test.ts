import { execFileSync } from 'node:child_process';
import path from 'node:path';
import ts from '../tools/typescript.js';
import { ROOT } from './support/project.js';

// Whatever is in the snapshot is promised to users. To accept an addition: npm test -- public-api -u

const DIST = path.join(ROOT, 'dist');
const ENTRIES = { 'kiln-di': 'index', 'kiln-di/runtime': 'runtime/index', 'kiln-di/decorators': 'decorators/index' };
const declarationFile = (entry: string) => path.join(DIST, `${entry}.d.ts`);

const program = ts.createProgram(Object.values(ENTRIES).map(declarationFile), {
  strict: true,
  module: ts.ModuleKind.Node20,
  lib: ['lib.es2022.d.ts'],
  types: ['node'],
  typeRoots: [path.join(ROOT, 'node_modules/@types')],
});
const checker = program.getTypeChecker();
const isOurs = (node: ts.Node) => path.resolve(node.getSourceFile().fileName).startsWith(DIST);
const exportsOf = (entry: string) =>
  checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(declarationFile(entry))!)!);

/** The declarations of all the exports, and of every type that they mention, without comments. */
function reachableDeclarations() {
  const found = new Set<ts.Node>();
  const add = (symbol: ts.Symbol | undefined) => {
    const target = symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
    for (const node of target?.declarations ?? []) {
      const statement = ts.isVariableDeclaration(node) ? node.parent.parent : node;
      if (isOurs(node) && statement.parent && ts.isSourceFile(statement.parent)) found.add(statement);
    }
  };
  const visit = (node: ts.Node) =>
    void (ts.isIdentifier(node) ? add(checker.getSymbolAtLocation(node)) : node.forEachChild(visit));
  Object.values(ENTRIES).flatMap(exportsOf).forEach(add);
  for (const statement of found) visit(statement);
  const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });
  return [...found]
    .map((node) =>
      printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile()).replace(/^(export )?(declare )?/, ''),
    )
    .sort();
}

test.each(Object.entries(ENTRIES))('the exports of %s', (_, entry) => {
  expect(
    exportsOf(entry)
      .map(({ name }) => name)
      .sort(),
  ).toMatchSnapshot();
});

test('their declarations, which hold no any', () => {
  const text = reachableDeclarations().join('\n');
  expect(text).not.toMatch(/\bany\b/);
  expect(text).toMatchSnapshot();
});

test('the declarations compile without skipLibCheck, and need no other package', () => {
  const files = program.getSourceFiles();
  const errors = files.filter(isOurs).flatMap((file) => program.getSemanticDiagnostics(file));
  expect(
    errors.map(({ file, messageText }) => `${file?.fileName}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`),
  ).toEqual([]);
  expect(
    files
      .map(({ fileName }) => fileName)
      .filter((name) => /node_modules\/(?!typescript|@types\/node|undici-types|reflect-metadata)/.test(name)),
  ).toEqual([]);
});

test.each([
  ['kiln-di', []],
  ['kiln-di/runtime', []],
  ['kiln-di/decorators', ['reflect-metadata']],
])('%s loads only the packages %j', (entry, packages) => {
  const script = `require('${entry}'); console.log(Object.keys(require.cache).join('\\n'))`;
  const loaded = execFileSync(process.execPath, ['-e', script], { cwd: ROOT, encoding: 'utf8' });
  expect([...loaded.matchAll(/node_modules[\\/]([^\\/]+)/g)].map(([, name]) => name)).toEqual(packages);
});

test('the builder and the runtime share their error classes', () => {
  const script = `
    const { BuildError, ContainerBuilder, KilnError } = require('kiln-di'), runtime = require('kiln-di/runtime');
    new ContainerBuilder().compile().then((container) => container.get('x')).catch((error) =>
      console.log(error instanceof runtime.ServiceError, error instanceof KilnError, BuildError.prototype instanceof runtime.KilnError));`;
  expect(execFileSync(process.execPath, ['-e', script], { cwd: ROOT, encoding: 'utf8' })).toBe('true true true\n');
});
