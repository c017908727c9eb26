/** Three significant digits. */
const digits = (value) => Number(value.toPrecision(3)).toLocaleString('en-US', { maximumFractionDigits: 6 });

export function formatTime(milliseconds) {
  const units = { s: 1e3, ms: 1, µs: 1e-3, ns: 1e-6 };
  const [unit, size] = Object.entries(units).find(([, size]) => milliseconds >= size) ?? ['ns', units.ns];
  return `${digits(milliseconds / size)} ${unit}`;
}

export const formatBytes = (bytes) =>
  Math.abs(bytes) >= 1e6 ? `${digits(bytes / 1e6)} MB` : `${digits(bytes / 1e3)} kB`;
export const formatCount = (count) => count.toLocaleString('en-US');

/** Runs differ by this much on a shared machine, so a smaller difference is not reported as one. */
const TIE = 1.25;

export const isTie = (ratio) => ratio < TIE && ratio > 1 / TIE;
export const formatRatio = (ratio) =>
  isTie(ratio) ? 'tie' : `${Number(ratio.toPrecision(2)).toLocaleString('en-US')}x`;

/** Why an entry has no figures, if it has none. */
export const excuseOf = (entry) => (entry ? (entry.failure ?? entry.unsupported) : 'not run');
