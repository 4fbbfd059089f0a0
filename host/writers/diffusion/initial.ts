/** The extent and rough size of an initial density. */
import type { DiffusionModel } from "../../../engine/diffusion/types.ts";
import { toRegion } from "../../../engine/geometry/region.ts";
import { createRings, signedDistance } from "../../../engine/geometry/rings.ts";
import { largest, sum } from "../../../engine/numerics/arrays.ts";
import type { Point } from "../../../engine/problem/types.ts";
import { traceEdge } from "../picture/bodies.ts";
import { boundsOf } from "../picture/frame.ts";

export interface InitialSurvey {
  /** Opposite corners of a box round it, or none if there is no initial density. */
  readonly corners: readonly Point[];
  readonly peak: number;
  /** The integral of its modulus. */
  readonly mass: number;
}

const SAMPLES_ACROSS = 32;

export function surveyInitial({ initial, tolerance }: DiffusionModel): InitialSurvey {
  if (!initial) return { corners: [], peak: 0, mass: 0 };
  const frame = createRings([{ shape: initial.within }], tolerance);
  const { min, max } = boundsOf(frame.rings.flatMap(({ edges }) => edges.flatMap((edge) => traceEdge(frame, edge))));
  const [width, height] = [0, 1].map((axis) => (max[axis] - min[axis]) / SAMPLES_ACROSS);
  const sizes = Array.from({ length: SAMPLES_ACROSS ** 2 }, (_, at) => {
    const point: Point = [
      min[0] + width * ((at % SAMPLES_ACROSS) + 0.5),
      min[1] + height * (Math.floor(at / SAMPLES_ACROSS) + 0.5),
    ];
    const depth = frame.rings.filter((ring) => signedDistance(ring, ...toRegion(frame, point)).distance < 0).length;
    return depth % 2 === 1 ? Math.abs(initial.value(...point)) : 0;
  });
  return { corners: [min, max], peak: largest(sizes), mass: width * height * sum(sizes) };
}
