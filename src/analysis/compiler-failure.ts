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

/** A fault in place of an error that came from talking to the compiler. Any other error is given back as it is. */
export function explainCompilerError(error: unknown): unknown {
  return FROM_COMPILER in Object(error) ? compilerFailure('stopped answering', error) : error;
}
