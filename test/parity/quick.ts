import type { Subject } from './subject.js';

/** A few subjects of each sort: the samples, a config script, some faults, and the conformance cases of two topics. */
const QUICK =
  /^(samples\/|hosts|factories\/|tags\/|facts\/(read|comment|optional-peer)|loading\/(import-|dump-import))/;

export const isQuick = ({ name }: Subject) => QUICK.test(name);
export const isSlow = (subject: Subject) => !isQuick(subject);
