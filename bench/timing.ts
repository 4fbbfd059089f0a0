/** The median seconds of `repeats` runs, after `warmUps` that are not counted. */
export async function medianSeconds(action: () => unknown, repeats: number, warmUps = 1): Promise<number> {
  const seconds: number[] = [];
  for (let run = -warmUps; run < repeats; run++) {
    const start = performance.now();
    await action();
    if (run >= 0) seconds.push((performance.now() - start) / 1000);
  }
  return median(seconds);
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}
