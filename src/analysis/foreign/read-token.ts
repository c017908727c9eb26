import type { CallExpression, NewExpression, Node } from 'typescript/ast';
import type { Symbol } from 'typescript/sync';
import { sideBySide } from '../batches.js';
import type { Reading } from '../reading.js';
import { bare, initializerOf } from '../syntax.js';
import { ast, ts } from '../typescript.js';
import { foreignExportAt, type Written } from './foreign-calls.js';
import type { ForeignToken } from './foreign-class.js';

/** These only put off reading the token that their function gives. */
const DEFERRING = new Set(['forwardRef', 'delay']);
/** Inversify has spelt it in both ways. */
const LAZY_CLASS = /^LazyServiceIdentifi?er$/;
/** Constants may name each other in a ring. */
const LONGEST_CHAIN = 20;

/** The token that an expression stands for: a value where its source shows one, and else a declaration. */
export function readToken(reading: Reading, { node, given }: Written, depth = 0): ForeignToken {
  const inner = (each: Written['node']): ForeignToken => readToken(reading, { node: each, given }, depth + 1);
  const expression = bare(node);
  if (depth > LONGEST_CHAIN) return { key: expression.getText() };
  if (ast.isStringLiteral(expression) || ast.isNoSubstitutionTemplateLiteral(expression))
    return ofText(expression.text);
  if (ast.isArrowFunction(expression) && !ast.isBlock(expression.body)) return inner(expression.body);
  if (ast.isTemplateExpression(expression)) {
    const spans = [...expression.templateSpans];
    const values = sideBySide(spans, (span) => inner(span.expression));
    return joined([
      ofText(expression.head.text),
      ...spans.flatMap((span, at) => [values[at]!, ofText(span.literal.text)]),
    ]);
  }
  if (ast.isBinaryExpression(expression) && expression.operatorToken.kind === ast.SyntaxKind.PlusToken)
    return joined(sideBySide([expression.left, expression.right], inner));
  if (ast.isCallExpression(expression) || ast.isNewExpression(expression))
    return ofCall(reading, expression, sideBySide([...(expression.arguments ?? [])], inner));
  if (ast.isPropertyAccessExpression(expression) && expression.name.getText() === 'name') {
    const owner = inner(expression.expression);
    if (owner.classKey !== undefined) return ofText(owner.name!);
  }

  const symbol = reading.symbolAt(
    ast.isElementAccessExpression(expression) ? expression.argumentExpression : expression,
  );
  if (!symbol || symbol.declarations.length === 0) return { key: expression.getText() };
  const declaration = symbol.valueDeclaration?.resolve();
  const argument = declaration && given.get(declaration);
  return argument ? readToken(reading, argument, depth + 1) : ofDeclaration(reading, symbol, declaration, depth);
}

export function ofClass(reading: Reading, symbol: Symbol): ForeignToken {
  const key = reading.keyOf(symbol);
  return { key, name: reading.nameOf(symbol), classKey: key };
}

function ofText(text: string): ForeignToken {
  return { key: JSON.stringify(text), name: text };
}

function isText({ key, name }: ForeignToken): boolean {
  return key === JSON.stringify(name);
}

function joined(parts: readonly ForeignToken[]): ForeignToken {
  if (parts.every(isText)) return ofText(parts.map(({ name }) => name).join(''));
  return { key: parts.map(({ key }) => key).join('+') };
}

/** A function is taken to give the same token for the same arguments, as `Symbol.for` does. */
function ofCall(reading: Reading, call: CallExpression | NewExpression, args: readonly ForeignToken[]): ForeignToken {
  const symbol = reading.symbolAt(call.expression);
  const isDeferring = DEFERRING.has(foreignExportAt(reading, call.expression)?.name ?? '');
  if (args[0] && (isDeferring || LAZY_CLASS.test(symbol?.name ?? ''))) return args[0];
  const callee = symbol?.declarations.length ? reading.keyOf(symbol) : call.expression.getText();
  const isDescribed = ast.isNewExpression(call) || reading.isStandard(symbol);
  return { key: `${callee}(${args.map(({ key }) => key).join()})`, name: isDescribed ? args[0]?.name : undefined };
}

function ofDeclaration(reading: Reading, symbol: Symbol, declaration: Node | undefined, depth: number): ForeignToken {
  if (symbol.flags & ts.SymbolFlags.Class) return ofClass(reading, symbol);
  const isShorthand = declaration && ast.isShorthandPropertyAssignment(declaration);
  const original = isShorthand && reading.targetOf(reading.checker.getShorthandAssignmentValueSymbol(declaration));
  if (original) return ofDeclaration(reading, original, original.valueDeclaration?.resolve(), depth + 1);
  const value = declaration && ast.isEnumMember(declaration) ? declaration.initializer : initializerOf(declaration);
  if (!value) {
    const type = reading.typeOf(symbol);
    return type.isStringLiteralType() ? ofText(type.value) : { key: reading.keyOf(symbol), name: symbol.name };
  }
  const token = readToken(reading, { node: value, given: new Map() }, depth + 1);
  return isUnique(value) ? { key: reading.keyOf(symbol), name: token.name ?? symbol.name } : token;
}

/** Each `Symbol('db')`, `new Token('db')` or object is a token of its own, however alike they look. */
function isUnique(value: Node): boolean {
  if (ast.isCallExpression(value)) return value.expression.getText() === 'Symbol';
  return ast.isNewExpression(value) || ast.isObjectLiteralExpression(value) || ast.isClassExpression(value);
}
