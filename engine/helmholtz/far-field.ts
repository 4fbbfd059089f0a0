/** Far away G tends to exp(−κr + κ d·y)/√(8πκr), for the direction d. */
import type { Compute } from "../backend.ts";
import { add, type Complex, complex, divide, exp, multiply, scale, sqrt, subtract } from "../numerics/complex.ts";
import type { FieldBatch } from "../operator/types.ts";
import type { Setting } from "./setting.ts";
import type { Group } from "./sweep.ts";

/** Σ exp(κ d·y)(μ + κ d·n δ) over the sources. */
function radiated(
  { sources: { positions, weights, vectors, count }, strengths }: Pick<FieldBatch, "sources" | "strengths">,
  frequency: number,
  kappa: Complex,
  dx: number,
  dy: number,
): Complex {
  let [monopoleRe, monopoleIm, dipoleRe, dipoleIm] = [0, 0, 0, 0];
  for (let node = 0, at = 4 * frequency * count; node < count; node++, at += 4) {
    const along = dx * positions[2 * node] + dy * positions[2 * node + 1];
    const facing = dx * vectors[2 * node] + dy * vectors[2 * node + 1];
    const size = Math.exp(kappa.re * along);
    const [re, im] = [size * Math.cos(kappa.im * along), size * Math.sin(kappa.im * along)];
    monopoleRe += weights[node] * (re * strengths[at] - im * strengths[at + 1]);
    monopoleIm += weights[node] * (re * strengths[at + 1] + im * strengths[at]);
    dipoleRe += facing * (re * strengths[at + 2] - im * strengths[at + 3]);
    dipoleIm += facing * (re * strengths[at + 3] + im * strengths[at + 2]);
  }
  return add(complex(monopoleRe, monopoleIm), multiply(kappa, complex(dipoleRe, dipoleIm)));
}

/** Complex [wavenumber][angle]. */
export async function farFields(
  compute: Compute,
  { wave, boundary }: Setting,
  groups: readonly Group[],
  angles: Float64Array,
): Promise<Float64Array> {
  const { origin, unit } = boundary.domain;
  const values = new Float64Array(2 * groups.flatMap(({ rows }) => rows).length * angles.length);
  for (const { rows, frequencies, outerLayers } of groups) {
    const layers = outerLayers();
    for (const [frequency, row] of rows.entries()) {
      const kappa = frequencies[frequency].wavenumber(0);
      for (const [at, angle] of angles.entries()) {
        await compute.pause();
        const [dx, dy] = [Math.cos(angle), Math.sin(angle)];
        const delay = (x: number, y: number): Complex => exp(scale(kappa, dx * x + dy * y));
        // A source inside a body radiates through it, so what it would send by itself is taken off.
        const own = wave?.source && wave.cell !== 0 ? delay(...wave.source) : complex(0);
        const total = multiply(
          subtract(radiated(layers, frequency, kappa, dx, dy), own),
          delay(origin[0] / unit, origin[1] / unit),
        );
        const { re, im } = divide(total, sqrt(scale(kappa, (8 * Math.PI) / unit)));
        values.set([re, im], 2 * (row * angles.length + at));
      }
    }
  }
  return values;
}
