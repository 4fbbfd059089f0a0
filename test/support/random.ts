/** A seeded generator on (−1, 1), so that every runtime sees the same data. */
export function seeded(seed: number) {
  let state = seed >>> 0;
  return () => {
    state = (state + 0x9e3779b9) >>> 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return (((mixed ^ (mixed >>> 16)) >>> 0) + 0.5) / 2 ** 31 - 1;
  };
}

export function randomValues(length: number, seed: number) {
  return Float64Array.from({ length }, seeded(seed));
}
