/** The small-body model over one window of times, and the error that its neglected terms stand for. */
import type { Compute } from "../backend.ts";
import { largest, sum } from "../numerics/arrays.ts";
import {
  add,
  type Complex,
  complex,
  divide,
  interleave,
  multiply,
  scale,
  sqrt,
  subtract,
} from "../numerics/complex.ts";
import { type Contour, integrating, invert, mixingMatrix } from "../plans/contour.ts";
import type { Point } from "../problem/types.ts";
import { distanceBetween } from "./polygon.ts";
import type { SolvedWindow } from "./result.ts";
import { fieldScale, type Scene } from "./scene.ts";
import { dipoleField, kernelAt, type Sink } from "./small-body-system.ts";
import type { Window } from "./windows.ts";

/** How a body differs from the disc of its capacity d, whose exterior map is d w + a₀ + a₁/w + …. */
export interface Departure {
  readonly capacity: number;
  /** ε = √(1 − area/πd²). By the area theorem |a₁| ≤ ε d. */
  readonly distortion: number;
  /** About how far a₀ may lie from the centroid, with the quadrupole's effect counted as one more shift. */
  readonly shift: number;
}

/** The estimate has only the first of the neglected terms. */
const SAFETY = 2;
/** In squared radii: sooner than this a body is not small against the diffusion length. */
const EARLY = 4;

export function departuresOf({ bodies, drives }: Scene, capacities: readonly number[]): Departure[] {
  const neighbours = [...bodies.map(({ centroid }) => centroid), ...drives[0].sources.map(({ at }) => at)];
  return bodies.map(({ area, centroid }, body) => {
    const capacity = capacities[body];
    const square = Math.max(0, 1 - area / (Math.PI * capacity ** 2));
    const closeness = largest(
      neighbours.map((other, at) => (at === body ? 0 : 1 / Math.max(capacity, distanceBetween(other, centroid)))),
    );
    const distortion = Math.sqrt(square);
    return { capacity, distortion, shift: capacity * (square / 2 + distortion * capacity * closeness) };
  });
}

/** [time][column]: the length in time of each column's vector of transforms, given as [node][column][component]. */
function sizesInTime(
  contour: Contour,
  times: readonly number[],
  transforms: readonly (readonly (readonly Complex[])[])[],
): number[][] {
  const [columns, components] = [transforms[0].length, transforms[0][0]?.length];
  const values = invert(mixingMatrix(contour, times), contour.nodes.length, interleave(transforms.flat(2)));
  return times.map((_, time) =>
    Array.from({ length: columns }, (_, column) => {
      const start = (time * columns + column) * components;
      return Math.hypot(...values.subarray(start, start + components));
    }),
  );
}

/** Before the expansion holds, whatever can have reached a body from these points counts as error. */
function earlyError({ bodies }: Scene, points: readonly Point[], time: number): number {
  const gaps = bodies
    .filter(({ radius }) => time < EARLY * radius ** 2)
    .flatMap(({ centroid, radius }) => points.map((point) => Math.max(0, distanceBetween(point, centroid) - radius)));
  return largest(gaps.map((gap) => Math.exp(-(gap ** 2) / (4 * time))));
}

/** `sinks` is [node][drive][body]. */
export function smallBodyWindow(
  scene: Scene,
  departures: readonly Departure[],
  planned: Window,
  sinks: readonly (readonly (readonly Sink[])[])[],
): SolvedWindow {
  const { bodies, drives } = scene;
  const { contour, sampleTimes, contourError } = planned;
  const sizes = (own: Contour, drive: number, parts: (sink: Sink) => readonly Complex[]): number[][] =>
    sizesInTime(
      own,
      sampleTimes,
      sinks.map((node) => node[drive].map(parts)),
    );
  const mobility = ({ gradient, self }: Sink): Complex[] => gradient.map((part) => divide(part, self));
  const starts = drives[0].sources.map(({ at }) => at);

  const [fluxErrors, capturedErrors] = [contour, integrating(contour)].map((own) => {
    const [changes, mobilities] = [sizes(own, 0, ({ rateChange }) => [rateChange]), sizes(own, 0, mobility)];
    return changes.map((row, time) =>
      sum(row.map((change, body) => change + departures[body].shift * mobilities[time][body])),
    );
  });
  const errors = sampleTimes.map((time, at) =>
    Math.max(
      (SAFETY * Math.max(time * fluxErrors[at], capturedErrors[at])) / (drives[0].strength || 1),
      earlyError(scene, starts, time),
    ),
  );

  /** For each drive, a bound at a sample time and a point on the terms that depend on the bodies' shapes. */
  const shapeTerms = drives.map((_, drive) => {
    const [rates, gradients, mobilities] = [({ rate }: Sink) => [rate], ({ gradient }: Sink) => gradient, mobility].map(
      (parts) => sizes(contour, drive, parts),
    );
    return (at: number, point: Point): number =>
      sum(
        departures.map(({ capacity, distortion, shift }, body) => {
          const r = Math.max(capacity, distanceBetween(point, bodies[body].centroid));
          const multipoles = rates[at][body] * (shift / r + (distortion * (capacity / r) ** 2) / 2);
          const dipole = (gradients[at][body] * distortion * capacity ** 2) / r;
          const monopole = shift * mobilities[at][body] * Math.log1p(Math.sqrt(sampleTimes[at]) / r);
          return multipoles + dipole + monopole;
        }),
      ) /
      (2 * Math.PI);
  });

  const kappas = contour.nodes.map(sqrt);
  const mixing = mixingMatrix(contour, sampleTimes);
  async function scattered(
    compute: Compute,
    drive: number,
    points: readonly Point[],
  ): ReturnType<SolvedWindow["scattered"]> {
    const transforms = new Float64Array(2 * kappas.length * points.length);
    let error = 0;
    for (const [place, point] of drives[drive].strength > 0 || drives[drive].level > 0 ? points.entries() : []) {
      await compute.pause();
      const neglected = kappas.map((kappa, node) => {
        let [field, change] = [complex(0), complex(0)];
        sinks[node][drive].forEach((sink, body) => {
          const { capacity } = departures[body];
          const { value, gradient } = kernelAt(kappa, bodies[body].centroid, point, capacity);
          field = subtract(field, multiply(sink.rate, value));
          change = add(
            change,
            subtract(dipoleField(sink.gradient, capacity, gradient), multiply(sink.strengthChange, value)),
          );
        });
        transforms.set([field.re / (2 * Math.PI), field.im / (2 * Math.PI)], 2 * (node * points.length + place));
        return scale(change, 1 / (2 * Math.PI));
      });
      invert(mixing, kappas.length, interleave(neglected)).forEach((change, at) => {
        const modelled =
          (SAFETY * (Math.abs(change) + shapeTerms[drive](at, point))) / fieldScale(drives[drive], sampleTimes[at]);
        error = Math.max(error, modelled, drive === 0 ? 0 : earlyError(scene, [point], sampleTimes[at]));
      });
    }
    return { transforms, error: error + contourError };
  }

  const rates = interleave(sinks.flatMap(([density]) => density.map(({ rate }) => rate)));
  return { ...planned, rates, error: largest(errors) + contourError, scattered };
}
