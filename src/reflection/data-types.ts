import type * as t from '@babel/types';
import type { TypeShape } from './reflection.js';
import { GLOBAL_MODULE } from './sites.js';

const DATA_NODE =
  /^TS(?:(?:Literal|TemplateLiteral|Array|Tuple|IndexedAccess|Conditional)Type|TypeOperator|\w+Keyword)$/;

/** Whether a type is a union, a literal, a branded primitive or the like, which no class can implement. */
export function isDataType(node: t.Node, shapeOf: (part: t.Node) => TypeShape): boolean {
  if (node.type === 'TSParenthesizedType') return isDataType(node.typeAnnotation, shapeOf);
  if (node.type === 'TSUnionType') return presentIn(node).length > 1 || isDataType(presentIn(node)[0]!, shapeOf);
  if (node.type !== 'TSIntersectionType') return DATA_NODE.test(node.type);
  return node.types.map(shapeOf).some((shape) => {
    return shape.kind === 'other' ? /^(?:string|number|bigint|boolean|symbol)$/.test(shape.text) : isData(shape);
  });
}

export function isData(shape: TypeShape): boolean {
  return shape.kind === 'named' && shape.isData === true;
}

/** The members of a union other than `null` and `undefined`; all of them, if there is no other. */
export function presentIn({ types }: t.TSUnionType): t.TSType[] {
  const present = types.filter((type) => !/^TS(?:Null|Undefined|Void)Keyword$/.test(type.type));
  return present.length > 0 ? present : types;
}

/** `() => Mailer` does. `() => Date` and `Level[]` do not, so an alias of one is a type of its own. */
export function holdsService(shape: TypeShape): boolean {
  switch (shape.kind) {
    case 'named':
      return !shape.isData && !shape.key.startsWith(`${GLOBAL_MODULE}#`);
    case 'array':
    case 'iterable':
      return holdsService(shape.item);
    case 'closure':
      return holdsService(shape.result);
    case 'other':
      return false;
  }
}
