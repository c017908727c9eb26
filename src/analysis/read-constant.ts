import type { CallExpression, Expression, Node } from 'typescript/ast';
import { setOwn } from '../runtime/plain-data.js';
import { importOf, kilnExportAt } from './kiln-exports.js';
import type { Reading } from './reading.js';
import { bare, fileOf, initializerOf, locationOf, textOfName } from './syntax.js';
import { ast, ts } from './typescript.js';
import { Doubt } from './doubt.js';
import { declarationOf, pathIn } from './find-declaration.js';
import { KilnCall, NamedClass } from './written-values.js';

const { SymbolFlags } = ts;
const MAX_DEPTH = 50;

export function doubtAt(node: Node, what = 'is not a constant'): Doubt {
  return new Doubt(`${node.getText().replace(/\s+/g, ' ').slice(0, 60)} ${what}`, locationOf(node));
}

/** The value of an expression that is made of literals, constants, classes and Kiln's own calls. */
export function readConstant(reading: Reading, expression: Expression, depth = 0): unknown {
  const node = bare(expression);
  const inner = (each: Expression): unknown => readConstant(reading, each, depth + 1);
  if (depth > MAX_DEPTH) throw doubtAt(node);
  if (ast.isStringLiteral(node) || ast.isNoSubstitutionTemplateLiteral(node)) return node.text;
  if (ast.isNumericLiteral(node)) return Number(node.text);
  if (node.kind === ast.SyntaxKind.NullKeyword) return null;
  if (node.kind === ast.SyntaxKind.TrueKeyword || node.kind === ast.SyntaxKind.FalseKeyword)
    return node.kind === ast.SyntaxKind.TrueKeyword;
  if (ast.isArrayLiteralExpression(node)) return Array.from(node.elements, inner);
  if (ast.isCallExpression(node)) return readKilnCall(reading, node, depth);
  if (ast.isObjectLiteralExpression(node)) {
    const object = {};
    for (const property of node.properties) {
      const name = textOfName((property as { name?: Node }).name);
      if (name === undefined) throw doubtAt(property);
      if (ast.isPropertyAssignment(property)) setOwn(object, name, inner(property.initializer));
      else if (ast.isShorthandPropertyAssignment(property)) setOwn(object, name, readName(reading, property, depth));
      else throw doubtAt(property);
    }
    return object;
  }
  if (ast.isIdentifier(node) && node.text === 'undefined') return undefined;
  if (ast.isIdentifier(node) || ast.isPropertyAccessExpression(node)) return readName(reading, node, depth);
  return readLiteralType(reading, node);
}

/** `-1`, an enum's member, or a template of constants. */
function readLiteralType({ checker }: Reading, node: Node): unknown {
  const type = checker.getTypeAtLocation(node);
  if (type.isLiteralType()) return type.value;
  throw doubtAt(node);
}

export function readKilnCall(reading: Reading, call: CallExpression, depth = 0): unknown {
  const callee = ast.isPropertyAccessExpression(call.expression) ? call.expression.name : call.expression;
  const name = kilnExportAt(reading, callee);
  if (name === undefined) throw doubtAt(call);
  const args = Array.from(call.arguments, (each) => readConstant(reading, each, depth + 1));
  return name === 'token' ? args[0] : new KilnCall(name, args);
}

function readName(reading: Reading, node: Node, depth: number): unknown {
  const isShorthand = ast.isShorthandPropertyAssignment(node);
  const symbol = reading.targetOf(
    isShorthand ? reading.checker.getShorthandAssignmentValueSymbol(node) : reading.checker.getSymbolAtLocation(node),
  );
  if (!symbol) throw doubtAt(node);
  if (reading.typeOf(symbol).getConstructSignatures().length > 0) return nameCode(reading, node);
  const value = initializerOf(symbol.valueDeclaration?.resolve());
  if (!reading.checker.isReadonlySymbol(symbol)) throw doubtAt(node);
  if (!value || symbol.flags & SymbolFlags.EnumMember) return readLiteralType(reading, node);
  // A list or an object may have been changed since, unless its type forbids that.
  const isMutable = ast.isArrayLiteralExpression(value) || ast.isObjectLiteralExpression(value);
  if (isMutable && !ast.isAsExpression(value.parent)) throw doubtAt(node);
  return readConstant(reading, value, depth + 1);
}

/** How the file of `node` would import the class or function that it names. */
export function nameCode(reading: Reading, node: Node): NamedClass {
  const from = locationOf(node);
  if (ast.isPropertyAccessExpression(node)) {
    const { reference } = nameCode(reading, node.expression);
    return new NamedClass(
      reference.endsWith('#*') ? reference.slice(0, -1) + node.name.text : `${reference}.${node.name.text}`,
      from,
    );
  }
  const imported = importOf(reading, node);
  if (imported) return new NamedClass(`${imported.specifier}#${imported.name}`, from);
  const file = fileOf(node);
  const symbol = declarationOf(reading, reading.checker.getSymbolAtLocation(node));
  const path = symbol && pathIn(reading, { file }, symbol);
  if (!path) throw doubtAt(node, 'is not exported');
  return new NamedClass(`${file}#${path.join('.')}`, from);
}
