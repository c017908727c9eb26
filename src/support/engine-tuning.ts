type Setting = readonly [forBuilds: string, usual: string];

const INLINING: Setting = ['--no-turbo-inlining', '--turbo-inlining'];
/** By Node's major version. Later ones have a quick optimizer in between, and wait longer by themselves. */
const THRESHOLDS: NodeJS.Dict<Setting> = {
  20: ['--interrupt-budget=1000000', '--interrupt-budget=67584'],
  22: ['--invocation-count-for-turbofan=45000', '--invocation-count-for-turbofan=3000'],
};

let isTuned = false;

/**
 * A build runs most functions a few thousand times and then ends. To optimize them all, and inline them into one another,
 * takes V8 over a third of a large build's CPU time, and makes the build no faster.
 */
export function tuneForBuilds(): void {
  // Node has its own modules compiled only for the usual flags.
  require('node:child_process');
  isTuned = true;
  setFlags(([forBuilds]) => forBuilds);
}

/** V8 takes compiled code back only under the flags that it was saved with, and a process starts with the usual ones. */
export function withUsualFlags<Result>(work: () => Result): Result {
  if (!isTuned) return work();
  setFlags(([, usual]) => usual);
  try {
    return work();
  } finally {
    tuneForBuilds();
  }
}

function setFlags(choose: (setting: Setting) => string): void {
  const { setFlagsFromString } = require('node:v8') as typeof import('node:v8');
  for (const setting of [INLINING, THRESHOLDS[parseInt(process.versions.node)]])
    if (setting) setFlagsFromString(choose(setting));
}
