import type { CallExpression, ImportDeclaration, MemberExpression, Node, Program } from '@babel/types';
import type { NewAlias, Setting } from '../../support/config-addition.js';
import type { SourceFile } from '../../support/source-location.js';
import { parseScript } from '../syntax/script-comments.js';
import { helperFor, isServiceSetting, scriptSetting, scriptText } from './print-setting.js';
import { afterComment, allOrNone, indentAt, insertion, type Change, type Editor, type TextEdit } from './text-edit.js';

type MethodCall = CallExpression & { callee: MemberExpression };

/** `config.register(…)` or `config.resource(…)`, with the calls that follow it. */
interface Chain {
  readonly calls: readonly [MethodCall, ...MethodCall[]];
  /** What holds the last call, and what holds that. */
  readonly ancestors: readonly Node[];
}

const COMMENT = /^\/\//;

export const editScript: Editor = (source, changes) => {
  const program = programOf(source);
  if (!program) return undefined;
  const editor = new ScriptEditor(source, program);
  const helpers = new Set(changes.flatMap(({ settings }) => settings.filter(isServiceSetting).map(helperFor)));
  return allOrNone([
    ...Array.from(helpers, (name) => editor.importHelper(name)),
    ...changes.map((change) => editor.edit(change)),
  ]);
};

class ScriptEditor {
  readonly #chains: Chain[] = [];
  readonly #names = new Set<string>();
  readonly #imports: ImportDeclaration[];
  readonly #quote: string;

  constructor(
    private readonly source: SourceFile,
    private readonly program: Program,
  ) {
    this.#visit(program, []);
    this.#imports = program.body.filter((each) => each.type === 'ImportDeclaration');
    this.#quote = this.#imports[0] ? source.text[this.#imports[0].source.start!]! : "'";
  }

  edit({ offset, scanned, settings, alias }: Change): TextEdit[] | undefined {
    // A source map may be right only to the line.
    const line = this.source.lineOf(offset);
    const onLine = this.#chains.filter(({ calls }) => calls[0].callee.property.loc!.start.line === line);
    const chain =
      onLine.length === 1 ? onLine[0] : onLine.find(({ calls }) => calls[0].callee.property.start === offset);
    if (chain && alias) return this.#aliasAfter(chain, alias);
    if (!chain || methodOf(chain.calls[0]) !== (scanned ? 'resource' : 'register')) return undefined;
    return scanned ? this.#defineAfterScan(chain, scanned, settings) : this.#addTo(chain, settings);
  }

  importHelper(name: string): TextEdit[] | undefined {
    if (this.#localNameOf(name) !== undefined) return [];
    if (this.#names.has(name) || this.#imports.length === 0) return undefined;
    const named = this.#fromKiln.findLast(({ type }) => type === 'ImportSpecifier');
    if (named) return [insertion(named.end!, `, ${name}`)];
    const last = this.#imports.at(-1)!;
    const line = `import { ${name} } from ${scriptText('kiln-di', this.#quote)}${this.#semicolonOf(last)}`;
    return [insertion(afterComment(this.source, last.end!, COMMENT), `\n${line}`)];
  }

  #localNameOf(name: string): string | undefined {
    return this.#fromKiln.find((each) => each.type === 'ImportSpecifier' && this.#textOf(each.imported) === name)?.local
      .name;
  }

  #aliasAfter({ calls: [first], ancestors }: Chain, { id, target }: NewAlias): TextEdit[] | undefined {
    // After the loop or the condition that the definition may be in, but still in its function.
    const at = ancestors.findIndex((node) => /Function|Method|Program/.test(node.type));
    const body = ancestors[at]!.type === 'Program' ? at : at - 1;
    const statement = ancestors[body]?.type === 'BlockStatement' || body === at ? ancestors[body - 1] : undefined;
    if (!statement || statement.type === 'ReturnStatement') return undefined;
    const args = [id, target].map((each) => scriptText(each, this.#quote)).join(', ');
    return [this.#lineAfter(statement, `${this.#textOf(first.callee.object)}.setAlias(${args})`)];
  }

  #lineAfter(statement: Node, code: string): TextEdit {
    const end = statement.type === 'ExpressionStatement' ? this.#semicolonOf(statement) : ';';
    return insertion(
      afterComment(this.source, statement.end!, COMMENT),
      `\n${indentAt(this.source, statement.start!)}${code}${end}`,
    );
  }

  get #fromKiln(): ImportDeclaration['specifiers'] {
    const own = this.#imports.filter(({ source, importKind }) => source.value === 'kiln-di' && importKind !== 'type');
    return own.flatMap(({ specifiers }) => specifiers);
  }

  #addTo({ calls, ancestors: [holder] }: Chain, settings: readonly Setting[]): TextEdit[] | undefined {
    const isWhole = ['ExpressionStatement', 'VariableDeclarator', 'ArrowFunctionExpression'].includes(holder!.type);
    // A call in a loop or in a helper defines other services too.
    if (!isWhole || !calls[0].arguments.every((each) => this.#isFixed(each))) return undefined;
    const last = calls.at(-1)!;
    const { object, property } = last.callee;
    const isBroken = object.loc!.end.line < property.loc!.start.line;
    const gap = isBroken ? `\n${indentAt(this.source, property.start!)}` : '';
    return [insertion(last.end!, settings.map((each) => gap + this.#print(each)).join(''))];
  }

  /** A definition replaces the scanned one, so it repeats what the scan sets. A binding that it did not use would be a fault. */
  #defineAfterScan(
    { calls: [scan, ...rest], ancestors: [statement, block] }: Chain,
    { id, bindings }: NonNullable<Change['scanned']>,
    settings: readonly Setting[],
  ): TextEdit[] | undefined {
    const keyOf = ({ arguments: [key] }: MethodCall): string | undefined =>
      key?.type === 'StringLiteral' ? key.value : undefined;
    const isBinding = (call: MethodCall): boolean => methodOf(call) === 'bind';
    const isAlone = statement!.type === 'ExpressionStatement' && ['BlockStatement', 'Program'].includes(block!.type);
    if (
      !isAlone ||
      !this.#isFixed(scan.arguments[0]!) ||
      rest.some((call) => isBinding(call) && keyOf(call) === undefined)
    )
      return undefined;
    const copied = rest
      .filter((call) => !isBinding(call) || bindings.includes(keyOf(call)!))
      .map(({ callee, end }) => `.${this.source.text.slice(callee.property.start!, end!)}`);
    const register = `${this.#textOf(scan.callee.object)}.register(${scriptText(id, this.#quote)})`;
    return [this.#lineAfter(statement, [register, ...copied, ...settings.map((each) => this.#print(each))].join(''))];
  }

  /** Whether it is text, or something that the top of the file declares. */
  #isFixed(node: Node): boolean {
    if (node.type === 'MemberExpression') return !node.computed && this.#isFixed(node.object);
    if (node.type !== 'Identifier') return node.type === 'StringLiteral';
    return this.program.body.flatMap(declaredBy).includes(node.name);
  }

  #print(setting: Setting): string {
    return scriptSetting(setting, this.#quote, (name) => this.#localNameOf(name) ?? name);
  }

  #semicolonOf(statement: Node): string {
    return this.#textOf(statement).endsWith(';') ? ';' : '';
  }

  #textOf({ start, end }: Node): string {
    return this.source.text.slice(start!, end!);
  }

  /** `ancestors` are the nearest first. */
  #visit(node: Node, ancestors: readonly Node[]): void {
    if (node.type === 'Identifier') this.#names.add(node.name);
    if (isMethodCall(node) && ['register', 'resource'].includes(methodOf(node)))
      this.#chains.push(chainFrom(node, ancestors));
    const inside = [node, ...ancestors];
    for (const child of Object.values(node).flat() as (Node | null | undefined)[])
      if (typeof child?.type === 'string') this.#visit(child, inside);
  }
}

function programOf(source: SourceFile): Program | undefined {
  try {
    return parseScript(source).program;
  } catch {
    return undefined;
  }
}

function isMethodCall(node: Node | undefined): node is MethodCall {
  return node?.type === 'CallExpression' && node.callee.type === 'MemberExpression' && !node.callee.computed;
}

function methodOf({ callee: { property } }: MethodCall): string {
  return property.type === 'Identifier' ? property.name : '';
}

function chainFrom(first: MethodCall, ancestors: readonly Node[]): Chain {
  const calls: [MethodCall, ...MethodCall[]] = [first];
  let at = 0;
  for (let next = ancestors[1]; isMethodCall(next) && next.callee === ancestors[at]; next = ancestors[(at += 2) + 1])
    calls.push(next);
  return { calls, ancestors: ancestors.slice(at) };
}

function declaredBy(node: Node | null | undefined): string[] {
  if (node?.type === 'ImportDeclaration') return node.specifiers.map(({ local }) => local.name);
  if (node?.type === 'ExportNamedDeclaration') return declaredBy(node.declaration);
  if (node?.type === 'VariableDeclaration') return node.declarations.flatMap(({ id }) => declaredBy(id));
  if (node?.type === 'ObjectPattern')
    return node.properties.flatMap((each) => ('value' in each ? declaredBy(each.value) : []));
  if (node?.type === 'ClassDeclaration') return declaredBy(node.id);
  return node?.type === 'Identifier' ? [node.name] : [];
}
