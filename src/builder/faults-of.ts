import { firstUserFrame } from '../support/call-site.js';
import { messageOf, type BuildError, type Fault } from '../support/fault.js';

/** By its shape, since it may come from another copy of Kiln. */
export function isBuildError(error: unknown): error is BuildError {
  const { code, faults } = (error ?? {}) as Partial<BuildError>;
  return typeof code === 'string' && Array.isArray(faults);
}

/** Whatever was thrown, as faults. What neither has a code nor comes from the project is a bug, and keeps its stack. */
export function faultsOf(error: unknown): readonly Fault[] {
  if (isBuildError(error)) return error.found ?? error.faults;
  const { code, stack } = (error ?? {}) as { code?: unknown; stack?: string };
  const location = firstUserFrame(error);
  if (typeof code === 'string') return [{ code, message: messageOf(error), location }];
  return [{ code: 'UNCAUGHT_ERROR', message: location || !stack ? messageOf(error) : stack, location }];
}

export const NEVER_SETTLES =
  'The build cannot finish: the config, an extension or a pass awaits a promise that never settles.';
export const CALLED_EXIT =
  'A module of the project called process.exit() during the build. Keep entry points out of scans.';
