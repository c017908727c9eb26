import { BuildError, messageOf } from '../support/fault.js';

const HINT =
  'Build again. If it fails again, reinstall kiln-di with its optional dependencies, which hold the compiler for this platform.';
const CLIENT_FRAME = /[\\/]typescript[\\/](?:dist[\\/]api|lib)[\\/]|[\\/]analysis[\\/]fifo-transport\./;

export function compilerFailure(what: string, cause: unknown): BuildError {
  const message = `TypeScript's compiler, which Kiln reads your code with, ${what}: ${messageOf(cause).split('\n')[0]}`;
  return new BuildError([{ code: 'COMPILER_FAILED', message, hint: HINT, cause }]);
}

/** A fault in place of an error that came from talking to the compiler. Any other error is given back as it is. */
export function explainCompilerError(error: unknown): unknown {
  const { stack } = Object(error) as Partial<Error>;
  return !(error instanceof BuildError) && CLIENT_FRAME.test(String(stack))
    ? compilerFailure('stopped answering', error)
    : error;
}
