// What a running process and its descendants use, from Linux's /proc.
import fs from 'node:fs';

export const HAS_PROCESS_TABLE = fs.existsSync('/proc/self/schedstat');

/** A process or a thread may end between being listed and being read. */
function unlessGone(read, otherwise) {
  try {
    return read();
  } catch (error) {
    if (error.code === 'ENOENT' || error.code === 'ESRCH') return otherwise;
    throw error;
  }
}

const read = (file) => unlessGone(() => fs.readFileSync(`/proc/${file}`, 'utf8'), '');

function treeOf(root) {
  const pids = fs.readdirSync('/proc').filter((name) => /^\d+$/.test(name));
  const parents = new Map(pids.map((pid) => [pid, /.*\) \S (\d+)/s.exec(read(`${pid}/stat`))?.[1]]));
  const tree = new Set([String(root)]);
  for (const member of tree) for (const [pid, parent] of parents) if (parent === member) tree.add(pid);
  return [...tree];
}

/** The milliseconds that each thread has run for. A process's own total counts in steps of 10 ms, too coarse for an edit. */
function threadTimes(root) {
  const threadsOf = (pid) => unlessGone(() => fs.readdirSync(`/proc/${pid}/task`), []).map((id) => `${pid}/task/${id}`);
  const timeOf = (thread) => Number(read(`${thread}/schedstat`).split(' ')[0]) / 1e6;
  return treeOf(root)
    .flatMap(threadsOf)
    .map((thread) => [thread, timeOf(thread)]);
}

/** A function that gives the CPU time of the tree so far. A thread that has ended counts as it was last seen. */
export function cpuMeter(root) {
  const seen = new Map();
  return () => {
    for (const [thread, time] of threadTimes(root)) if (time > 0) seen.set(thread, time);
    return [...seen.values()].reduce((sum, time) => sum + time, 0);
  };
}

/** The resident memory of the tree, in bytes. */
export function residentBytes(root) {
  const kilobytesOf = (pid) => Number(/^VmRSS:\s*(\d+)/m.exec(read(`${pid}/status`))?.[1] ?? 0);
  return treeOf(root).reduce((sum, pid) => sum + kilobytesOf(pid) * 1024, 0);
}
