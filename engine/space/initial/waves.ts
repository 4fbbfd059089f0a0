/**
 * A density on a box as a Fourier series of a longer period, fitted by truncated least squares. Each
 * term over κ² + |k|² then solves (κ² − Δ)P = u0, with no quadrature.
 */
import type { Compute } from "../../backend.ts";
import { largest, thin } from "../../numerics/arrays.ts";
import { add, type Complex, complex, divide, interleave, multiply } from "../../numerics/complex.ts";
import { fromRows, rowOf } from "../../numerics/complex-matrix.ts";
import { gaussRule } from "../../numerics/legendre.ts";
import { singularValues, wholeBasis } from "../../numerics/svd.ts";
import type { SpacePoint } from "../../problem/types.ts";
import type { Density } from "./release.ts";
import { type Block, coordinateIn, sampleBlock, scatteredIn, transformAxes, variesAlong } from "./tensor.ts";

const HARMONICS = [6, 9, 12, 16, 21, 28, 38];

export interface Waves {
  /** The largest difference from the density, at points that the fit did not use. */
  readonly misfit: number;
  /** Complex [frequency]: P, and its slope along a vector. */
  potentials(kappas: readonly Complex[]): (position: SpacePoint, along: SpacePoint) => Float64Array[];
}

/** The terms along one axis: 1, and then the cosine and sine of each harmonic. */
interface Axis {
  readonly harmonics: number;
  readonly middle: number;
  /** Its fundamental, as a multiple of the longest axis's, so that many terms share a |k|. */
  readonly multiple: number;
  readonly wavenumber: number;
}

function termsAt({ harmonics, middle, wavenumber }: Axis, coordinate: number, slope = 0): [Float64Array, Float64Array] {
  const [values, slopes] = [new Float64Array(2 * harmonics + 1), new Float64Array(2 * harmonics + 1)];
  values[0] = Math.SQRT1_2;
  for (let n = 1; n <= harmonics; n++) {
    values[2 * n - 1] = Math.cos(n * wavenumber * (coordinate - middle));
    values[2 * n] = Math.sin(n * wavenumber * (coordinate - middle));
    slopes[2 * n - 1] = -slope * n * wavenumber * values[2 * n];
    slopes[2 * n] = slope * n * wavenumber * values[2 * n - 1];
  }
  return [values, slopes];
}

/** A singular value of the whole fit is a product of one for each axis, so it is those that are truncated. */
function fit(block: Block, density: Density, axes: readonly Axis[], cutoff: number): Float64Array {
  const orders = axes.map(({ harmonics }) => (harmonics > 0 ? 2 * harmonics + 10 : 1));
  const factors = axes.map((own, axis) => {
    const { nodes, weights } = gaussRule(orders[axis]);
    const size = 2 * own.harmonics + 1;
    const rows = Array.from(nodes, (node, at) =>
      interleave(
        Array.from(termsAt(own, coordinateIn(block, axis, node))[0], (value) =>
          complex(value * Math.sqrt(weights[at])),
        ),
      ),
    );
    const { values, left, right } = singularValues(fromRows(rows, size), wholeBasis(size));
    return {
      values,
      analysis: values.map((_, row) => thin(rowOf(left, row), 2).map((value, at) => value * Math.sqrt(weights[at]))),
      synthesis: values.map((_, term) => Float64Array.from(values, (__, row) => rowOf(right, row)[2 * term])),
    };
  });
  const parts = transformAxes(
    sampleBlock(block, density, orders),
    factors.map(({ analysis }) => analysis),
  );
  let at = 0;
  for (const x of factors[0].values)
    for (const y of factors[1].values)
      for (const z of factors[2].values) parts[at++] *= x * y * z > cutoff ? 1 / (x * y * z) : 0;
  return transformAxes(
    parts,
    factors.map(({ synthesis }) => synthesis),
  );
}

function potentialsOf(axes: readonly Axis[], coefficients: Float64Array): Waves["potentials"] {
  const squares = axes.map(({ harmonics, multiple }) =>
    Array.from({ length: 2 * harmonics + 1 }, (_, term) => (multiple * Math.ceil(term / 2)) ** 2),
  );
  const shells = new Map<number, number>();
  const shellOf = Int32Array.from(
    squares[0].flatMap((x) => squares[1].flatMap((y) => squares[2].map((z) => x + y + z))),
    (square) => shells.get(square) ?? shells.set(square, shells.size).size - 1,
  );
  const fundamental = axes[0].wavenumber / axes[0].multiple;
  return (kappas) => {
    const resolvents = [...shells.keys()].map((square) =>
      interleave(
        kappas.map((kappa) => divide(complex(1), add(multiply(kappa, kappa), complex(square * fundamental ** 2)))),
      ),
    );
    return (position, along) => {
      const [[xs, xSlopes], [ys, ySlopes], [zs, zSlopes]] = axes.map((own, axis) =>
        termsAt(own, position[axis], along[axis]),
      );
      const [sums, slopeSums] = [new Float64Array(shells.size), new Float64Array(shells.size)];
      for (let i = 0, at = 0; i < xs.length; i++) {
        for (let j = 0; j < ys.length; j++) {
          const [value, slope] = [xs[i] * ys[j], xSlopes[i] * ys[j] + xs[i] * ySlopes[j]];
          for (let k = 0; k < zs.length; k++, at++) {
            sums[shellOf[at]] += coefficients[at] * value * zs[k];
            slopeSums[shellOf[at]] += coefficients[at] * (slope * zs[k] + value * zSlopes[k]);
          }
        }
      }
      const [values, slopes] = [new Float64Array(2 * kappas.length), new Float64Array(2 * kappas.length)];
      for (let shell = 0; shell < sums.length; shell++) {
        for (let at = 0, row = resolvents[shell]; at < row.length; at++) {
          values[at] += sums[shell] * row[at];
          slopes[at] += slopeSums[shell] * row[at];
        }
      }
      return [values, slopes];
    };
  };
}

/** The shortest series within `target` of the density, which has about the size `peak`; or else the best up to `most`. */
export async function fitWaves(
  compute: Compute,
  block: Block,
  density: Density,
  peak: number,
  target: number,
  most = Infinity,
): Promise<Waves> {
  const varies = variesAlong(block, density);
  const lengths = block.max.map((own, axis) => own - block.min[axis]);
  let best = { misfit: Infinity, axes: [] as Axis[], coefficients: new Float64Array(0) as Float64Array };
  for (const harmonics of HARMONICS.filter((own) => own <= most)) {
    await compute.pause();
    const axes = lengths.map((length, axis): Axis => {
      const multiple = Math.round(largest(lengths) / length);
      const wavenumber = (Math.PI * multiple) / largest(lengths);
      return { harmonics: varies[axis] ? harmonics : 0, middle: coordinateIn(block, axis, 0), multiple, wavenumber };
    });
    const coefficients = fit(block, density, axes, Math.max(1e-15, target / 100));
    const misfit = largest(
      scatteredIn(block, coefficients.length).map(
        (point) =>
          density(...point) -
          transformAxes(
            coefficients,
            axes.map((own, axis) => [termsAt(own, point[axis])[0]]),
          )[0],
      ),
    );
    // A rough density gains too little from a longer series to be worth its cost.
    if (misfit < best.misfit / 2 || misfit <= target * peak) best = { misfit, axes, coefficients };
    if (misfit <= target * peak) break;
  }
  return { misfit: best.misfit, potentials: potentialsOf(best.axes, best.coefficients) };
}
