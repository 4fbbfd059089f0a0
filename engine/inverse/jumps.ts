/** Right sides for the transmission problem: the jumps of the value at each node, and then those of the flux. */
import { add, type Complex, complex, complexAt, exp, interleave, multiply, scale } from "../numerics/complex.ts";
import { fourierCoefficients, fourierValues } from "../numerics/fft.ts";
import { asComplex, wavenumberAt } from "../numerics/periodic.ts";
import { scaledGreen } from "../operator/green.ts";
import type { Point } from "../problem/types.ts";
import type { Mesh } from "../quadrature/mesh.ts";
import { type Scene, travel } from "./scene.ts";
import { normalShift } from "./star.ts";

/** The incident field, and its derivative along the way that it goes, for a signal whose transform at s is `amplitude`. */
export function incidentAt(
  { incident, lead }: Scene,
  [x, y]: Point,
  s: Complex,
  amplitude: Complex,
): { value: Complex; slope: Complex; along: Point } {
  const way = travel(incident, x, y);
  const delayed = multiply(amplitude, exp(scale(s, lead - way)));
  if ("direction" in incident)
    return { value: delayed, slope: scale(multiply(delayed, s), -1), along: incident.direction };
  const profile = scaledGreen(s, way);
  return {
    value: multiply(delayed, complexAt(profile, 0)),
    slope: scale(multiply(delayed, complexAt(profile, 1)), -1),
    along: [(x - incident.source[0]) / way, (y - incident.source[1]) / way],
  };
}

/** The incident field and its normal derivative. */
export function incidentJumps(scene: Scene, mesh: Mesh, s: Complex, amplitude: Complex): Float64Array {
  const { count, positions, normals } = mesh;
  const jumps = new Array<Complex>(2 * count);
  for (let node = 0; node < count; node++) {
    const { value, slope, along } = incidentAt(scene, [positions[2 * node], positions[2 * node + 1]], s, amplitude);
    jumps[node] = value;
    jumps[count + node] = scale(slope, along[0] * normals[2 * node] + along[1] * normals[2 * node + 1]);
  }
  return interleave(jumps);
}

/** d/dθ of complex values at equal steps. */
function differentiate(values: Float64Array): Float64Array {
  const length = values.length / 2;
  const series = fourierCoefficients(values);
  return fourierValues(
    series.map((_, at) => {
      const wavenumber = 2 * (at >> 1) === length ? 0 : wavenumberAt(at >> 1, length);
      return at % 2 ? wavenumber * series[at - 1] : -wavenumber * series[at + 1];
    }),
  );
}

/**
 * The jumps of the fields' derivatives with respect to each of the curve's parameters, complex [row][parameter], from v
 * and m ∂v/∂ν. For a normal shift q they are (m − 1) q ∂v/∂ν and (m − 1) ∂τ(q ∂τ v) + s²(1 − m/c²) q v.
 */
export function shapeJumps(
  { ratio, slowness }: Scene,
  mesh: Mesh,
  parameters: number,
): (s: Complex, traces: Float64Array) => Float64Array {
  const { count, speeds } = mesh;
  const shifts = Array.from({ length: parameters }, (_, parameter) => normalShift(mesh, parameter));
  const slopes = shifts.map((shift) => differentiate(asComplex(shift.map((own, node) => own / speeds[node]))));
  return (s, traces) => {
    const first = differentiate(traces.subarray(0, 2 * count));
    const second = differentiate(first);
    const inertia = multiply(multiply(s, s), complex(1 - ratio * slowness ** 2));
    const jumps = new Float64Array(4 * count * parameters);
    for (let node = 0; node < count; node++) {
      const onSlope = (ratio - 1) / speeds[node];
      const { re, im } = add(
        multiply(inertia, complexAt(traces, node)),
        scale(complexAt(second, node), onSlope / speeds[node]),
      );
      for (let parameter = 0; parameter < parameters; parameter++) {
        const [shift, slope] = [shifts[parameter][node], onSlope * slopes[parameter][2 * node]];
        const value = 2 * (node * parameters + parameter);
        const flux = value + 2 * count * parameters;
        jumps[value] = (1 - 1 / ratio) * shift * traces[2 * (count + node)];
        jumps[value + 1] = (1 - 1 / ratio) * shift * traces[2 * (count + node) + 1];
        jumps[flux] = shift * re + slope * first[2 * node];
        jumps[flux + 1] = shift * im + slope * first[2 * node + 1];
      }
    }
    return jumps;
  };
}
