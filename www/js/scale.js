// Between the values on an axis and shares of its length.

/**
 * @param {Scale} scale
 * @param {number} value
 */
export const shareOf = ({ from, to, log }, value) =>
  log ? Math.log(value / from) / Math.log(to / from) : (value - from) / (to - from);

/**
 * The value at a share of the way along, with no more digits than a hand can mean.
 * @param {Scale} scale
 * @param {number} share
 */
export function valueAt({ from, to, log }, share) {
  if (share <= 0 || share >= 1 || from === to) return share <= 0 ? from : to;
  const step = 10 ** Math.floor(Math.log10(Math.abs(to - from) / 200));
  const value = log
    ? +(from * (to / from) ** share).toPrecision(3)
    : +(Math.round((from + (to - from) * share) / step) * step).toPrecision(12);
  return within({ from, to }, value);
}

/**
 * @param {{from: number, to: number}} range
 * @param {number} value
 */
export const within = ({ from, to }, value) => Math.min(Math.max(from, to), Math.max(Math.min(from, to), value));
