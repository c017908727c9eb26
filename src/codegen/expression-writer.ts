import type { Expression } from '../compiler/expression.js';
import { access, call, list, object, propertyKey, scalarLiteral, stringLiteral } from '../support/js-syntax.js';

export interface ExpressionTools<Leaf> {
  leaf(leaf: Leaf): string;
  /** Guards a computed property name. */
  key(code: string): string;
  /** Parenthesises, and keeps `tsc` from objecting that a comparison with a parameter's value is always true. */
  loosen(code: string): string;
}

/** Prints the parsed tree, never the source, so nothing gets through that the parser did not allow. */
export function writeExpression<Leaf>(root: Expression<Leaf>, tools: ExpressionTools<Leaf>): string {
  function operand(expression: Expression<Leaf>): string {
    // Parentheses would end an optional chain.
    return expression.kind === 'member' ? write(expression) : tools.loosen(write(expression));
  }

  function write(expression: Expression<Leaf>): string {
    switch (expression.kind) {
      case 'leaf':
        return tools.leaf(expression.leaf);
      case 'literal':
        return scalarLiteral(expression.value);
      case 'array':
        return list(expression.items.map(write));
      case 'object':
        return object([...new Map(expression.entries)].map(([key, value]) => `${propertyKey(key)}: ${write(value)}`));
      case 'template':
        return `\`${expression.parts.map((part) => (part === '' ? '' : `\${${typeof part === 'string' ? stringLiteral(part) : write(part)}}`)).join('')}\``;
      case 'unary':
        return `(${expression.operator} ${operand(expression.operand)})`;
      case 'binary':
        return `(${operand(expression.left)} ${expression.operator} ${operand(expression.right)})`;
      case 'conditional':
        return `(${operand(expression.test)} ? ${write(expression.yes)} : ${write(expression.no)})`;
      case 'member': {
        const { key, optional, args } = expression;
        const step = typeof key === 'string' ? access(key) : `[${tools.key(write(key))}]`;
        const member = operand(expression.object) + (optional ? `?.${step.replace(/^\./, '')}` : step);
        return args ? call(member, args.map(write)) : member;
      }
    }
  }

  return write(root);
}
