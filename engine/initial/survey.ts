/** A first look at a density on a grid, for its size and for features so narrow that an adaptive rule could step over them. */
import { largest } from "../numerics/arrays.ts";
import type { Support } from "./support.ts";

export type Density = (x: number, y: number) => number;

/** A bump or a dip. A Gaussian's `width` is about the radius at which it falls to 1/e. */
export interface Spot {
  readonly x: number;
  readonly y: number;
  readonly width: number;
}

export interface Survey {
  readonly peak: number;
  /** ∫ |u0|, roughly. */
  readonly absoluteMass: number;
  readonly spots: readonly Spot[];
  /** The longest step that is safe anywhere. It is finite when the spots were too many to list, as along a ridge. */
  readonly longestStep: number;
}

const GRID = 160;
const MOST_SPOTS = 24;
const AROUND = [-1, 0, 1].flatMap((dx) => [-1, 0, 1].flatMap((dy) => (dx || dy ? [[dx, dy]] : [])));

/** Climbs to the top of a feature; its width is where the fall from there stops growing like the square of the distance. Falls below `floor` are rounding. */
function measure(
  sample: Density,
  start: readonly number[],
  sign: number,
  spacing: number,
  widest: number,
  floor: number,
): Spot | undefined {
  let [x, y] = start;
  for (let step = spacing / 2; step > spacing / 200; step /= 2) {
    const [fromX, fromY] = [x, y];
    for (const [dx, dy] of AROUND) {
      if (sign * sample(fromX + step * dx, fromY + step * dy) > sign * sample(x, y))
        [x, y] = [fromX + step * dx, fromY + step * dy];
    }
  }
  const top = sample(x, y);
  const fallsAt = (radius: number): number[] =>
    AROUND.map(([dx, dy]) => top - sample(x + radius * dx, y + radius * dy));
  // Opposite falls are added to cancel a sloping background, unless a border is in the way.
  const paired = (falls: number[]): number => largest(falls.map((fall, at) => fall + falls[AROUND.length - 1 - at]));
  const single = (falls: number[]): number => largest(falls.map((fall) => fall || 0));
  for (let width = spacing / 32; 1.4 * width < widest; width *= Math.SQRT2) {
    const [near, far] = [fallsAt(width), fallsAt(2 * width)];
    const [fall, growth] = [...near, ...far].some(Number.isNaN) ? [single, 1.4] : [paired, 2];
    if (fall(far) > floor && fall(far) < growth * fall(near)) return { x, y, width: 1.4 * width };
  }
  return undefined;
}

export function surveyDensity(support: Support, density: Density): Survey {
  const { center, radius } = support;
  const spacing = (2 * radius) / GRID;
  const sample: Density = (x, y) => (support.contains(x, y) ? density(x, y) : Number.NaN);
  const placeOf = (at: number): [number, number] => [
    center[0] - radius + ((at % GRID) + 0.5) * spacing,
    center[1] - radius + (Math.floor(at / GRID) + 0.5) * spacing,
  ];
  const values = Float64Array.from({ length: GRID * GRID }, (_, at) => sample(...placeOf(at)));
  // Fourth differences, in which a smooth background hardly shows.
  const difference = (at: number, step: number): number =>
    6 * values[at] - 4 * (values[at - step] + values[at + step]) + values[at - 2 * step] + values[at + 2 * step] || 0;
  const roughness = values.map((_, at) => difference(at, 1) + difference(at, GRID));
  const sizes = values.map((value) => Math.abs(value) || 0);
  const floor = 1e-10 * largest(sizes);
  const standsOut = (field: Float64Array, at: number): boolean =>
    Math.abs(field[at]) > floor &&
    AROUND.every(([dx, dy]) => !(Math.abs(field[at + dx + GRID * dy]) > Math.abs(field[at])));
  const candidates = [...values.keys()]
    .filter((at) => standsOut(roughness, at))
    .sort((a, b) => Math.abs(roughness[b]) - Math.abs(roughness[a]));
  const highest = sizes.indexOf(largest(sizes));

  const spots: Spot[] = [];
  const widest = radius / 16;
  for (const at of [...candidates.slice(0, 4 * MOST_SPOTS), ...(floor > 0 ? [highest] : [])]) {
    const [x, y] = placeOf(at);
    if (spots.some((spot) => Math.hypot(spot.x - x, spot.y - y) < 3 * spot.width + spacing)) continue;
    const spot = measure(sample, [x, y], Math.sign(roughness[at] || values[at]), spacing, widest, floor);
    if (spot) spots.push(spot);
  }

  const heights = spots.map(({ x, y }) => Math.abs(density(x, y)));
  // A support too thin for the grid is sampled along its borders.
  const rim =
    floor > 0
      ? []
      : support.borders.flatMap(({ ring }) =>
          ring.chords.map(({ edge, from, to }) => sample(...edge.point((from + to) / 2)) || 0),
        );
  const peak = Math.max(largest(sizes), largest(heights), largest(rim));
  const spotMass = largest(spots.map(({ width }, at) => heights[at] * width ** 2));
  const absoluteMass =
    Math.max(spacing ** 2 * sizes.reduce((total, size) => total + size), spotMass) || peak * spacing ** 2;
  return {
    peak,
    absoluteMass,
    spots: spots.slice(0, MOST_SPOTS),
    longestStep: spots.length > MOST_SPOTS ? radius / 6 : Infinity,
  };
}
