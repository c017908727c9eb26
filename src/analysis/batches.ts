// Each question to the compiler is a round trip to another process. Within `inBatches`, a question that has no answer
// yet is put aside and stops its task; all such questions then go in one trip, and the tasks that stopped run again.
// So code that reads types stays plain and synchronous, but it must change nothing before its last question.
import { processGlobals } from '../support/outside-sandbox.js';

export interface Question {
  readonly method: string;
  readonly params: unknown;
}

interface Channel {
  /** The next question is to check first that the compiler's process still runs. */
  mayBeDead: boolean;
  isCollecting: boolean;
  /** The task that is running is the last of its batch, and has none to share a trip with. */
  isAlone?: boolean;
  readonly unanswered: Map<string, Question>;
  /** They hold until a program is made. */
  readonly answers: Map<string, { readonly result: unknown; readonly error?: string }>;
  /** Answers about the disk, which hold only for one call of `inBatches`. */
  readonly passing: Channel['answers'];
  sendUnanswered?: () => void;
}

/** One for the process, as the compiler is, whichever copy of Kiln asks. */
export const channel = (processGlobals()[Symbol.for('kiln-di/channel/1')] ??= {
  mayBeDead: false,
  isCollecting: false,
  unanswered: new Map(),
  answers: new Map(),
  passing: new Map(),
}) as Channel;

/** For one trip. The bound keeps each message, and so the memory of both processes, small. */
const [FEWEST_STOPPED, MOST_STOPPED] = [300, 2500];
/** Work on so many items costs more to do again than a trip does. */
const LONG_LIST = 100;
const NOT_YET = Symbol.for('kiln-di/not-yet');

/** Stops the task that is running, until the next trip has been made. */
export function putAside(key: string, question: Question): never {
  channel.unanswered.set(key, question);
  // eslint-disable-next-line @typescript-eslint/only-throw-error -- An error would cost a stack trace.
  throw NOT_YET;
}

export function isPutAside(thrown: unknown): boolean {
  return thrown === NOT_YET;
}

/** As `items.map(task)`, in as many trips as the longest task has steps. A task may run several times. */
export function inBatches<Item, Result>(items: readonly Item[], task: (item: Item, at: number) => Result): Result[] {
  const results = new Array<Result>(items.length);
  const stops = (at: number): boolean => {
    try {
      results[at] = task(items[at]!, at);
      return false;
    } catch (thrown) {
      if (thrown !== NOT_YET) throw thrown;
      return true;
    }
  };
  if (channel.isCollecting) {
    const stopped = [...items.keys()].filter(stops);
    if (stopped.length === 0) return results;
    if (channel.isAlone && items.length >= LONG_LIST) askAhead(stopped, stops);
    // eslint-disable-next-line @typescript-eslint/only-throw-error -- As in `putAside`.
    throw NOT_YET;
  }
  channel.isCollecting = true;
  try {
    for (let waiting = [...items.keys()]; waiting.length > 0;) {
      let stopped = 0;
      channel.isAlone = waiting.length === 1;
      waiting = waiting.filter((at) => {
        if (!stops(at)) return false;
        const asked = channel.unanswered.size;
        // Where many tasks wait for a few answers, the rest need not stop for them too.
        if (++stopped < Math.min(MOST_STOPPED, FEWEST_STOPPED + 4 * asked)) return true;
        send();
        stopped = 0;
        return true;
      });
      send();
    }
    return results;
  } finally {
    channel.isCollecting = false;
    channel.unanswered.clear();
    channel.passing.clear();
  }
}

/** Gets the answers that a few items still need, so that the whole list is gone through only once more. */
function askAhead(stopped: readonly number[], stops: (at: number) => boolean): void {
  for (let waiting = stopped; waiting.length > 0;) {
    send();
    try {
      waiting = waiting.filter(stops);
    } catch {
      // The items may have changed what they share. If the failure is real, their task's next run meets it too.
      return;
    }
  }
}

function send(): void {
  if (channel.unanswered.size > 0) channel.sendUnanswered!();
}

/** A lone task, whose own `sideBySide` questions then share their trips. */
export function inOneBatch<Result>(task: () => Result): Result {
  return inBatches([task], (each) => each())[0]!;
}

/** As `items.map(task)`. Within `inBatches`, the questions of all the items go in the same trips. */
export function sideBySide<Item, Result>(items: readonly Item[], task: (item: Item, at: number) => Result): Result[] {
  return channel.isCollecting && items.length > 1 ? inBatches(items, task) : items.map(task);
}

/** As `sideBySide`, for questions of different kinds. */
export function together<Results extends unknown[]>(...tasks: { [At in keyof Results]: () => Results[At] }): Results {
  return sideBySide(tasks, (task) => task()) as Results;
}

/** For work that must not be stopped halfway, even within `inBatches`. */
export function atOnce<Result>(work: () => Result): Result {
  const { isCollecting } = channel;
  channel.isCollecting = false;
  try {
    return work();
  } finally {
    channel.isCollecting = isCollecting;
  }
}
