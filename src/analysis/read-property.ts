import type { Node } from 'typescript/ast';
import { isTypeScript } from '../support/file-kinds.js';
import type { TypeInfo } from './type-info.js';
import { ast } from './typescript.js';

/** The type that a property may be set to. `missing` only where TypeScript declares the class, and so all its members. */
export function settableTypeOf(instance: TypeInfo, name: string): TypeInfo | 'missing' | undefined {
  const { reading, type } = instance;
  const symbol = type.getProperty(name);
  if (!symbol) {
    const owner = type.getSymbol();
    const isComplete = isTypeScript((owner && reading.fileOf(owner)) ?? '') && instance.hasKnownAncestry;
    return isComplete && type.getIndexInfos().length === 0 ? 'missing' : undefined;
  }
  const nodes = symbol.declarations.flatMap((declaration) => declaration.resolve() ?? []);
  const [setter] = nodes.find(ast.isSetAccessorDeclaration)?.parameters ?? [];
  if (setter) return instance.about(reading.checker.getTypeAtLocation(setter));
  // In JavaScript, `this.logger = null` says nothing of what may come later.
  const isStated = isTypeScript(reading.fileOf(symbol) ?? '') || nodes.some((node) => (node as { type?: Node }).type);
  return isStated ? instance.about(reading.typeOf(symbol)) : undefined;
}
