/** File systems stamp changes from a clock that lags by up to one tick. */
export const CLOCK_TICK_MS = 20;
