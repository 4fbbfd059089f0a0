/** A sampled pulse as boundary data in the plane, where its coordinate is d·x or √r. */
import type { Compute } from "../backend.ts";
import type { Setting } from "../helmholtz/setting.ts";
import { largest } from "../numerics/arrays.ts";
import { chebyshevDerivative, chebyshevValue } from "../numerics/chebyshev.ts";
import { type Complex, complex, complexAt, conjugate, exp, multiply, scale } from "../numerics/complex.ts";
import type { Law, Piece } from "../panels/pieces.ts";
import { steadyMaker } from "../panels/steady.ts";
import type { PlanePosition } from "../problem/types.ts";
import type { CurveFunction } from "../quadrature/mesh.ts";
import type { Arrival } from "./arrival.ts";
import { createFreeField } from "./free-field.ts";
import { orZeroAfter } from "./line.ts";
import { type Samples, type Sampling, sampleAlong, sampleTimes, seriesThrough } from "./sampling.ts";
import type { Scene } from "./scene.ts";

/** A coordinate that runs from 0 to 1 over the boundaries. */
interface Axis {
  placeAt(coordinate: number): PlanePosition;
  coordinate(x: number, y: number): number;
  /** Its derivative along (nx, ny). */
  slope(x: number, y: number, nx: number, ny: number): number;
}

export interface SampledPulse extends Samples {
  readonly axis: Axis;
  readonly cell: number;
}

/** One node of a group: the factor on its data, and the accuracy that they need. */
export interface Share {
  readonly node: number;
  readonly kappa: Complex;
  readonly factor: number;
  readonly accuracy: number;
}

/** The two columns of a node are the parts of its data turned by this, so that neither is mere rounding. */
const TURN = /* @__PURE__ */ exp(complex(0, 0.7));

/** The amplitudes of a node's two columns. */
export const PARTS: readonly Complex[] = [conjugate(TURN), multiply(complex(0, 1), conjugate(TURN))];

function axisOf({ pulse, range }: Arrival): Axis {
  if ("direction" in pulse) {
    const [[dx, dy], first, length] = [pulse.direction, range[0], Math.max(1e-3, range[1] - range[0])];
    return {
      placeAt: (own) => ({ x: dx * (first + own * length), y: dy * (first + own * length) }),
      coordinate: (x, y) => (dx * x + dy * y - first) / length,
      slope: (_x, _y, nx, ny) => (dx * nx + dy * ny) / length,
    };
  }
  const [[fromX, fromY], first] = [pulse.center, Math.sqrt(range[0])];
  const length = Math.max(1e-3 * Math.min(first, 1 / first), Math.sqrt(range[1]) - first);
  return {
    placeAt: (own) => ({ x: fromX + (first + own * length) ** 2, y: fromY }),
    coordinate: (x, y) => (Math.sqrt(Math.hypot(x - fromX, y - fromY)) - first) / length,
    slope: (x, y, nx, ny) =>
      ((x - fromX) * nx + (y - fromY) * ny) / (2 * length * Math.hypot(x - fromX, y - fromY) ** 1.5),
  };
}

export async function samplePulse(
  compute: Compute,
  scene: Scene,
  arrival: Arrival,
  sampling: Sampling,
  target: number,
): Promise<SampledPulse> {
  const axis = axisOf(arrival);
  const { cell, signal } = arrival.pulse;
  const times = sampleTimes(sampling);
  const guarded = orZeroAfter(scene.last - ("direction" in arrival.pulse ? arrival.range[0] : 0), signal);
  const free = createFreeField({ ...arrival.pulse, signal: guarded }, largest(times), target / 10);
  const valuesAt = (points: readonly number[]): Promise<Float64Array> =>
    free.at(compute, points.map(axis.placeAt), times, scene.slowness[cell]);
  const { transforms, error } = await sampleAlong(compute, valuesAt, sampling, target);
  return { axis, cell, transforms, error: error + free.error };
}

interface Column {
  readonly value: CurveFunction;
  readonly slope: CurveFunction;
  /** Of κ times the data. */
  readonly rate: CurveFunction;
}

function columnsOf({ axis, transforms }: SampledPulse, { node, kappa, factor, accuracy }: Share): Column[] {
  const data = transforms.map((own) => multiply(TURN, scale(complexAt(own, node), factor)));
  const fit = (values: readonly number[]): Float64Array => {
    const series = seriesThrough(values);
    const floor = 1e-3 * accuracy * Math.max(1, largest(series));
    return series.slice(0, 2 + series.findLastIndex((own) => Math.abs(own) > floor));
  };
  return (["re", "im"] as const).map((part) => {
    const [value, rate] = [complex(1), kappa].map((own) => fit(data.map((datum) => multiply(own, datum)[part])));
    const derivative = chebyshevDerivative(value);
    return {
      value: (x, y) => chebyshevValue(value, axis.coordinate(x, y)),
      slope: (x, y, nx, ny) => chebyshevValue(derivative, axis.coordinate(x, y)) * axis.slope(x, y, nx, ny),
      rate: (x, y) => chebyshevValue(rate, axis.coordinate(x, y)),
    };
  });
}

/** The law that the total field less the pulse obeys in the pulse's cell. The user's columns come first. */
function lawLess({ law, cells }: Piece, cell: number, columns: readonly Column[], first: number): Law {
  const after = (own: readonly CurveFunction[]): (CurveFunction | undefined)[] => [
    ...Array.from({ length: first }, (_, column) => law.data[column]),
    ...own.map(
      (each): CurveFunction =>
        (x, y, nx, ny) =>
          -each(x, y, nx, ny),
    ),
  ];
  if (law.type === "dirichlet") return { ...law, data: after(columns.map(({ value }) => value)) };
  if (law.type === "interface") {
    const ratio = cells[0] === cell ? 1 : law.ratio;
    const slopes = columns.map(
      ({ slope }): CurveFunction =>
        (x, y, nx, ny) =>
          ratio * slope(x, y, nx, ny),
    );
    return { ...law, data: after(columns.map(({ value }) => value)), jump: { cell, slopes: after(slopes) } };
  }
  const { coefficient, extras: [, impedance] = [] } = law;
  const misfits = columns.map(
    ({ value, slope, rate }): CurveFunction =>
      (...place) =>
        (coefficient ? coefficient(...place) * value(...place) : 0) +
        (impedance ? impedance(...place) * rate(...place) : 0) -
        slope(...place),
  );
  return { ...law, data: after(misfits) };
}

/** The setting with two more columns of data for each node, from the column `first` on. */
export function withSampledPulse(
  setting: Setting,
  pulse: SampledPulse,
  shares: readonly Share[],
  first: number,
  target: number,
): Setting {
  const columns = shares.flatMap((share) => columnsOf(pulse, share));
  const pieces = setting.boundary.pieces.map((piece) =>
    piece.cells.includes(pulse.cell) ? { ...piece, law: lawLess(piece, pulse.cell, columns, first) } : piece,
  );
  return {
    ...setting,
    boundary: { ...setting.boundary, pieces },
    rims: setting.rims && { ...setting.rims, pieces },
    maker: steadyMaker(first + columns.length, target, false),
  };
}
