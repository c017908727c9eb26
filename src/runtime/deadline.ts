import type { Service } from './catalog.js';
import { KilnError } from './kiln-error.js';
import type { ContainerState, ScopeRecords, ScopeState } from './state.js';

/** A timer set for longer than this fires at once. */
const LONGEST_TIMEOUT = 2 ** 31 - 1;
/** The milliseconds that all the cleaning up which is left at the deadline has between it. */
const GRACE = 1000;

/** Ends every wait of the container's disposal. */
export function setDeadline(container: ContainerState, milliseconds: number): void {
  const pass = (): void => {
    container.graceEnd = Date.now() + GRACE;
    hurry(container.root.records);
  };
  container.deadline ??= setTimeout(pass, Math.min(milliseconds, LONGEST_TIMEOUT));
}

function hurry({ onDeadline, children }: ScopeRecords): void {
  for (const onLate of onDeadline ?? []) onLate();
  for (let child = children?.next; child !== children; child = child!.next) hurry(child!);
}

/**
 * Waits for `work`, but not past the deadline. It then gives true, and the container's `dispose()` reports that `part` of
 * the service was stuck. Work that `isCleanUp` is worth a little longer: half of the grace that is left, so that one
 * stuck disposer leaves time for the rest.
 */
export function waitFor(
  scope: ScopeState,
  work: unknown,
  service?: Service,
  part?: string,
  isCleanUp?: boolean,
): Promise<boolean> {
  const { container } = scope;
  const waits = (scope.records.onDeadline ??= new Set());
  let timer: ReturnType<typeof setTimeout> | undefined;
  let onLate: () => void;
  return new Promise<boolean>((resolve, reject) => {
    const giveUp = (): void => {
      const error = new KilnError('DEADLINE_PASSED', `its ${part} had not finished by the deadline`);
      if (service) container.root.records.failures.push({ service, error });
      resolve(true);
    };
    onLate = isCleanUp ? () => (timer = setTimeout(giveUp, Math.max(0, container.graceEnd! - Date.now()) / 2)) : giveUp;
    Promise.resolve(work).then(() => resolve(false), reject);
    if (container.graceEnd) onLate();
    else waits.add(onLate);
  }).finally(() => {
    if (timer) clearTimeout(timer);
    waits.delete(onLate);
  });
}
