import { BuildError, messageOf } from '../support/fault.js';

const HINT =
  'Build again. If it fails again, reinstall kiln-di with its optional dependencies, which hold the compiler for this platform.';
/** The process is shared, so the copy of Kiln that marks an error may not be the one that catches it. */
const FROM_COMPILER = Symbol.for('kiln-di/compiler-error');

export function compilerFailure(what: string, cause: unknown): BuildError {
  const message = `TypeScript's compiler, which Kiln reads your code with, ${what}: ${messageOf(cause).split('\n')[0]}`;
  return new BuildError([{ code: 'COMPILER_FAILED', message, hint: HINT, cause }]);
}

export function markedAsCompilers(error: unknown): unknown {
  return Object.assign(Object(error), { [FROM_COMPILER]: true });
}

/** As against the compiler's refusal of one question among many, after which it still answers. */
export function isCompilerDown(error: unknown): boolean {
  return FROM_COMPILER in Object(error) && !('isRefusal' in Object(error));
}

let inTransit: { readonly message: string; readonly failure: BuildError } | undefined;

/** An error that goes through the hooks' thread comes back with only its message to know it by. */
export function rememberIfCompilers(error: unknown): void {
  const failure = explainCompilerError(error);
  if (failure instanceof BuildError && failure.code === 'COMPILER_FAILED')
    inTransit = { message: messageOf(error), failure };
}

/** A fault in place of an error that came from talking to the compiler. Any other error is given back as it is. */
export function explainCompilerError(error: unknown): unknown {
  if (inTransit && messageOf(error) === inTransit.message) return inTransit.failure;
  return FROM_COMPILER in Object(error) ? compilerFailure('stopped answering', error) : error;
}
