/** A seeded source of chance (mulberry32). */
export class Random {
  #state;

  constructor(seed) {
    this.#state = (seed * 2654435761) >>> 0;
  }

  /** From 0 up to, but not including, 1. */
  next() {
    const state = (this.#state = (this.#state + 0x6d2b79f5) | 0);
    let bits = Math.imul(state ^ (state >>> 15), 1 | state);
    bits = (bits + Math.imul(bits ^ (bits >>> 7), 61 | bits)) ^ bits;
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32;
  }

  chance(probability) {
    return this.next() < probability;
  }

  below(limit) {
    return Math.floor(this.next() * limit);
  }

  /** `undefined` if the list is empty. */
  pick(list) {
    return list[this.below(list.length)];
  }
}
