export const FULL_SIZES = {
  /** Milliseconds that a hot loop warms up for. It is then timed for about as long. */
  duration: 150,
  smallGraph: 1_000,
  largeGraph: 10_000,
  hugeGraph: 100_000,
  app: 1_000,
  edits: 5,
  rebuilds: 500,
  requests: 30_000,
};

export const QUICK_SIZES = {
  duration: 10,
  smallGraph: 50,
  largeGraph: 300,
  hugeGraph: 1_000,
  app: 50,
  edits: 2,
  rebuilds: 10,
  requests: 1_000,
};

/** The two parts of a series of rebuilds whose memory is compared. The heaps reach their size before the first. */
export const MEMORY_WINDOWS = [
  [0.4, 0.6],
  [0.8, 1],
];
