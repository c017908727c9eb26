import type { ParameterDeclaration } from 'typescript/ast';
import { kilnExportAt } from './kiln-exports.js';
import type { Reading } from './reading.js';
import type { ForeignToken } from './signature.js';
import { ast } from './typescript.js';

/** NestJS, Inversify, tsyringe and typedi, and helpers on them such as `@InjectRepository`. */
const CHOOSES_A_SERVICE = /^(?:[iI]nject(?:[A-Z]\w*)?|multiInject|named|tagged)$/;

/** The decorator by which another container would choose this parameter's service, if that says more than its type. */
export function foreignTokenOn(reading: Reading, parameter: ParameterDeclaration): ForeignToken | undefined {
  const decorators = [...(parameter.modifiers ?? [])].filter((each) => ast.isDecorator(each));
  // `@inject(Weapon) @named('sword')`: the last is the more telling.
  for (const decorator of decorators.reverse()) {
    const call = decorator.expression;
    if (!ast.isCallExpression(call) || call.arguments.length === 0) continue;
    const callee = ast.isPropertyAccessExpression(call.expression) ? call.expression.name : call.expression;
    const names = [callee.getText(), reading.symbolAt(callee)?.name ?? ''];
    if (!names.some((name) => CHOOSES_A_SERVICE.test(name)) || kilnExportAt(reading, callee) !== undefined) continue;

    const token = call.arguments[call.arguments.length - 1]!;
    const type = reading.checker.getTypeAtLocation(token);
    // `forwardRef(() => Mailer)` and `Tokens.Mailer` end in the name.
    const name = /([\w$]+)\W*$/.exec(token.getText())?.[1] ?? token.getText();
    const isOwnType =
      /^[iI]nject$/.test(callee.getText()) && token.getText().replace(/.*=>|[\s)]/g, '') === parameter.type?.getText();
    const isWhole = !/^[iI]nject(?!All$|Many$)[A-Z]/.test(callee.getText());
    if (type.isStringLiteralType() || !isOwnType)
      return { text: decorator.getText(), id: type.isStringLiteralType() ? type.value : name, isWhole };
  }
  return undefined;
}
