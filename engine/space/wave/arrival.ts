/** A pulse as it meets the shells of its cell. */
import type { Compute } from "../../backend.ts";
import { largest } from "../../numerics/arrays.ts";
import { chebyshevDerivative, chebyshevValue } from "../../numerics/chebyshev.ts";
import { complex, complexAt, exp, interleave, multiply, scale } from "../../numerics/complex.ts";
import type { SpacePoint } from "../../problem/types.ts";
import { type Meeting, planeMeeting, radialMeeting } from "../../wave/arrival.ts";
import { type Samples, type Sampling, sampleAlong, sampleTimes, seriesThrough } from "../../wave/sampling.ts";
import type { Node } from "../../wave/schedule.ts";
import { locate } from "../geometry/domain.ts";
import type { Drive } from "../green/drive.ts";
import { between, dot, lengthOf, unit } from "../vectors.ts";
import type { SpaceScene } from "./scene.ts";

export type Arrival = Meeting<SpacePoint>;

const FAR = 1e4;
const MARGIN = 2e-3;

/** Absent if there is no pulse, or no boundary for it to meet. */
export function arrivalOf(scene: SpaceScene): Arrival | undefined {
  const { pulse, domain } = scene;
  const patches = (pulse ? domain.sides[pulse.cell] : []).flatMap(({ shell }) => domain.shells[shell].patches);
  if (!pulse || patches.length === 0) return undefined;
  if ("center" in pulse) {
    const farthest = largest(patches.map((patch) => patch.reach(...pulse.center)));
    return radialMeeting(scene, pulse, farthest, () => complex(1 / (4 * Math.PI * pulse.distance)));
  }
  // Seen from far enough, the nearest point is the first that a plane wave meets.
  const [first, last] = [-1, 1].map((sign) => {
    const [x, y, z] = pulse.direction.map((part) => sign * FAR * part);
    return sign * (FAR - locate(domain, [x, y, z], true).distance + MARGIN);
  });
  return planeMeeting(scene, pulse, [first, last]);
}

/** For the transform of its signal at each node, over the node's size. */
export function exactDrive(
  { domain }: SpaceScene,
  { pulse, range }: Arrival,
  signal: Float64Array,
  nodes: readonly Node[],
): Drive {
  const strengths = nodes.map(({ index, size }) => scale(complexAt(signal, index), 1 / size));
  if ("center" in pulse)
    return { sources: [{ ...locate(domain, pulse.center, true), strengths, lead: pulse.distance }] };
  const at = (position: SpacePoint): Float64Array =>
    interleave(
      nodes.map(({ frequency }, node) =>
        multiply(strengths[node], exp(scale(frequency, range[0] - dot(pulse.direction, position)))),
      ),
    );
  return { incident: { cell: 0, at } };
}

function spanOf({ range }: Arrival): number {
  return Math.max(1e-3, range[1] - range[0]);
}

/** The signal as it passes each distance. A source's is over 4π times the nearest, and so of the field's size. */
export function samplePulse(
  compute: Compute,
  scene: SpaceScene,
  arrival: Arrival,
  sampling: Sampling,
  target: number,
): Promise<Samples> {
  const { pulse, range, witness } = arrival;
  const times = sampleTimes(sampling);
  const speed = scene.slowness[pulse.cell] * spanOf(arrival);
  const factor = "center" in pulse ? 1 / (4 * Math.PI * range[0]) : 1;
  async function valuesAt(points: readonly number[]): Promise<Float64Array> {
    const delayed = new Float64Array(times.length * points.length).map(
      (_, at) => times[Math.floor(at / points.length)] - speed * points[at % points.length],
    );
    return witness.sample(delayed).map((value) => factor * value);
  }
  return sampleAlong(compute, valuesAt, sampling, target);
}

export function sampledDrive(arrival: Arrival, { transforms }: Samples, nodes: readonly Node[]): Drive {
  const { pulse, range } = arrival;
  const series = nodes.flatMap(({ index, size }) =>
    [0, 1].map((part) => seriesThrough(transforms.map((own) => own[2 * index + part] / size))),
  );
  const derivatives = series.map(chebyshevDerivative);
  function at(position: SpacePoint, direction: SpacePoint): Float64Array[] {
    const offset = "center" in pulse ? between(pulse.center, position) : position;
    const [distance, way] =
      "center" in pulse ? [lengthOf(offset), unit(offset)] : [dot(pulse.direction, offset), pulse.direction];
    const coordinate = (distance - range[0]) / spanOf(arrival);
    const [spreading, falling] = "center" in pulse ? [range[0] / distance, 1 / distance] : [1, 0];
    const values = Float64Array.from(series, (own) => spreading * chebyshevValue(own, coordinate));
    const slopes = Float64Array.from(
      derivatives,
      (own, part) => (spreading * chebyshevValue(own, coordinate)) / spanOf(arrival) - falling * values[part],
    );
    return [values, slopes.map((slope) => slope * dot(way, direction))];
  }
  return { lift: { cell: pulse.cell, at } };
}
