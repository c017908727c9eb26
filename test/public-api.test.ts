import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import ts from '../tools/typescript.js';
import { ROOT } from './support/project.js';

// Whatever is in the snapshot is promised to users. To accept an addition: npm test -- public-api -u

const DIST = path.join(ROOT, 'dist');
const manifest = JSON.parse(fs.readFileSync(path.join(ROOT, 'package.json'), 'utf8'));

/** The declaration file of each entry point, by the name that it is imported by. */
const ENTRIES: Record<string, string> = Object.fromEntries(
  Object.entries<any>(manifest.exports)
    .filter(([, target]) => target.types)
    .map(([subpath, { types }]) => [path.posix.join(manifest.name, subpath), path.join(ROOT, types)]),
);
/** The entry points whose declarations need no other package. */
const CORE = ['kiln-di', 'kiln-di/runtime', 'kiln-di/decorators'];
const INTEGRATIONS = Object.keys(ENTRIES).filter((entry) => !CORE.includes(entry));

const programOf = (entries: string[]) =>
  ts.createProgram(
    entries.map((entry) => ENTRIES[entry]!),
    {
      strict: true,
      module: ts.ModuleKind.Node20,
      lib: ['lib.es2022.d.ts'],
      types: ['node'],
      typeRoots: [path.join(ROOT, 'node_modules/@types')],
    },
  );
const program = programOf(Object.keys(ENTRIES));
const checker = program.getTypeChecker();
const isOurs = (node: ts.Node) => path.resolve(node.getSourceFile().fileName).startsWith(DIST);
const sourceOf = (entry: string) => program.getSourceFile(ENTRIES[entry]!)!;
const moduleOf = (entry: string) => checker.getSymbolAtLocation(sourceOf(entry))!;
const exportsOf = (entry: string) => checker.getExportsOfModule(moduleOf(entry));

/** `export =`, `declare global` and `declare module`, which are promises too, though no export names them. */
const isUnnamedPromise = (node: ts.Node) =>
  ts.isExportAssignment(node) ||
  (ts.isModuleDeclaration(node) && (ts.isStringLiteral(node.name) || node.name.text === 'global'));

/** The declarations of the exports of some entry points, and of every type that they mention. */
function reachableFrom(entries: string[]): ts.Node[] {
  const found = new Set<ts.Node>(entries.flatMap((entry) => sourceOf(entry).statements.filter(isUnnamedPromise)));
  const add = (symbol: ts.Symbol | undefined) => {
    const target = symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
    for (const node of target?.declarations ?? []) {
      const statement = ts.isVariableDeclaration(node) ? node.parent.parent : node;
      if (isOurs(node) && statement.parent && ts.isSourceFile(statement.parent)) found.add(statement);
    }
  };
  const visit = (node: ts.Node) =>
    void (ts.isIdentifier(node) ? add(checker.getSymbolAtLocation(node)) : node.forEachChild(visit));
  entries.flatMap(exportsOf).forEach(add);
  for (const statement of found) visit(statement);
  return [...found];
}

function withoutComments(declarations: ts.Node[]): string {
  const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });
  return declarations
    .map((node) =>
      printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile()).replace(/^(export (?!=))?(declare )?/, ''),
    )
    .sort()
    .join('\n');
}

test('there are ten entry points', () => {
  expect(Object.keys(ENTRIES)).toHaveLength(10);
});

test.each(Object.keys(ENTRIES))('the exports of %s', (entry) => {
  expect(
    exportsOf(entry)
      .map(({ name }) => name)
      .sort(),
  ).toMatchSnapshot();
});

test('their declarations, which hold no any', () => {
  const text = withoutComments(reachableFrom(CORE));
  expect(text).not.toMatch(/\bany\b/);
  expect(text).toMatchSnapshot();
});

test.each(INTEGRATIONS)('the declarations that %s adds, which hold no any', (entry) => {
  const core = new Set(reachableFrom(CORE));
  const text = withoutComments(reachableFrom([entry]).filter((node) => !core.has(node)));
  expect(text).not.toMatch(/\bany\b/);
  expect(text).toMatchSnapshot();
});

test('the declarations compile without skipLibCheck', () => {
  const errors = program
    .getSourceFiles()
    .filter(isOurs)
    .flatMap((file) => program.getSemanticDiagnostics(file));
  expect(
    errors.map(({ file, messageText }) => `${file?.fileName}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`),
  ).toEqual([]);
});

test('the declarations of the builder, the runtime and the decorators need no other package', () => {
  expect(
    programOf(CORE)
      .getSourceFiles()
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
