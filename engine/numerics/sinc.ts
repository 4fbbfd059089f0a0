/** Samples to each side that count, and the variance of the window, which has fallen to rounding there. */
const REACH = 40;
const VARIANCE = 23;

/**
 * The smooth function through samples at 0, 1, 2, …, which are 0 beyond their ends: a sinc series under a Gaussian
 * window. It has twelve digits for waves of four samples or more, and four for waves of 2.7.
 */
export function sincInterpolant(samples: Float64Array): (place: number) => number {
  return (place) => {
    const nearest = Math.round(place);
    if (place === nearest) return samples[nearest] ?? 0;
    let total = 0;
    for (let at = Math.max(0, nearest - REACH); at <= Math.min(samples.length - 1, nearest + REACH); at++) {
      const away = place - at;
      total += (((nearest - at) & 1 ? -1 : 1) * samples[at] * Math.exp((-away * away) / (2 * VARIANCE))) / away;
    }
    return (total * Math.sin(Math.PI * (place - nearest))) / Math.PI;
  };
}
