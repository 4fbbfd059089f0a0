/** What formulas can see. The plane has z = 0. */
import { type Complex, complex } from "../numerics/complex.ts";
import type { Variables } from "./formulas.ts";
import type { BoundaryPlace, Point, Position, SurfaceAngles, TimedPlace, TransformPlace } from "./types.ts";

export const ONLY_IN_TIME = "only the data of a diffusion or wave problem may depend on time";

function round(value: number): number {
  return Number(value.toPrecision(6));
}

/** Such as "(0.5, 1)". */
export function describePlace(coordinates: ArrayLike<number>): string {
  return `(${Array.from(coordinates, round).join(", ")})`;
}

/** A curve's parameter, or a signal's time. */
export const PARAMETER: Variables<number> = {
  names: ["t"],
  values: (t) => [complex(t)],
  describe: (t) => `t = ${round(t)}`,
};

export const SURFACE_ANGLES: Variables<SurfaceAngles> = {
  names: ["theta", "phi"],
  values: ({ theta, phi }) => [complex(theta), complex(phi)],
  describe: ({ theta, phi }) => `theta = ${round(theta)}, phi = ${round(phi)}`,
};

export const FREQUENCY: Variables<Point> = {
  names: ["s"],
  values: (s) => [complex(...s)],
  describe: (s) => `s = [${s.map(round).join(", ")}]`,
};

/** A place on the real line. */
export const ABSCISSA: Variables<number> = {
  names: ["x"],
  values: (x) => [complex(x)],
  describe: (x) => `x = ${round(x)}`,
};

export const POSITION: Variables<Position> = {
  names: ["x", "y", "z"],
  values: ({ x, y, z }) => [complex(x), complex(y), complex(z)],
  describe: ({ x, y, z }) => describePlace(z === 0 ? [x, y] : [x, y, z]),
};

function placeValues({ x, y, z, nx, ny, nz }: BoundaryPlace): Complex[] {
  return [complex(x), complex(y), complex(z), complex(nx), complex(ny), complex(nz)];
}

export const PLACE: Variables<BoundaryPlace> = {
  names: [...POSITION.names, "nx", "ny", "nz"],
  values: placeValues,
  describe: POSITION.describe,
  explainAbsence: (name) => (name === "t" ? ONLY_IN_TIME : undefined),
};

export const TIMED_PLACE: Variables<TimedPlace> = {
  names: [...PLACE.names, "t"],
  values: (place) => [...placeValues(place), complex(place.t)],
  describe: (place) => `${PLACE.describe(place)}, t = ${round(place.t)}`,
};

/** Here, and only here, `s` hides a constant of that name. */
export const TRANSFORM_PLACE: Variables<TransformPlace> = {
  names: [...PLACE.names, "s"],
  values: (place) => [...placeValues(place), complex(...place.s)],
  describe: (place) => `${PLACE.describe(place)}, ${FREQUENCY.describe(place.s)}`,
  explainAbsence: (name) => (name === "t" ? 'a transform is a formula in "s"' : undefined),
};
