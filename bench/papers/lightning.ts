/** La Croix and Lindsay (2025), with their numbers of poles, centres and orders. The clustering σ is Bromwich's own. */
import type { JobRunner } from "../../engine/backend.ts";
import { toRegion } from "../../engine/geometry/region.ts";
import { logarithmicCapacity } from "../../engine/laplace/capacity.ts";
import { clusterPoles, designCluster, findCorners } from "../../engine/lightning/corners.ts";
import { fitFrequency } from "../../engine/lightning/fit.ts";
import { centreExpansion } from "../../engine/lightning/layout.ts";
import { createPanels } from "../../engine/lightning/panels.ts";
import { nearestOn } from "../../engine/lightning/polygon.ts";
import { createScene } from "../../engine/lightning/scene.ts";
import { placeAt } from "../../engine/lightning/series.ts";
import { solveSmallBodies } from "../../engine/lightning/small-bodies.ts";
import { solveByLightning } from "../../engine/lightning/solve.ts";
import { largest } from "../../engine/numerics/arrays.ts";
import { type Complex, complex, scale, sqrt } from "../../engine/numerics/complex.ts";
import { talbotContour } from "../../engine/plans/contour.ts";
import type { Point } from "../../engine/problem/types.ts";
import type { Resources } from "../../host/scheduler/resources.ts";
import { largestDifference } from "../../test/support/measures.ts";
import { referenceCase, referenceModel, runnerOn } from "../../test/support/polygons.ts";
import { below, near, type Row } from "./row.ts";

const TALBOT_NODES = 9;

/** The largest misfit on the finer grid over the largest datum, with `poles` at each corner. */
async function misfitOf(
  run: JobRunner,
  name: string,
  frequency: Complex,
  poles: number,
  centres: readonly Point[],
): Promise<number> {
  const model = referenceModel(name);
  const scene = createScene(model, "lightning");
  const corners = findCorners(scene);
  const reach = Math.SQRT1_2 * Math.min(...corners.map(({ length }) => length));
  const expansions = [
    ...corners
      .flatMap((corner) => clusterPoles(corner, reach, poles, designCluster(corner, 0).sigma))
      .filter(({ offset }) => scene.domain.unit * Math.hypot(...offset) > 2 * Number.EPSILON),
    ...centres
      .map((centre) => toRegion(scene.domain, centre))
      .map((at) =>
        centreExpansion(
          { ...placeAt(at), depth: -nearestOn(scene.bodies[0].polygon, at).distance },
          Math.ceil(4 * Math.sqrt(poles)),
        ),
      ),
  ];
  const s = scale(frequency, 1 / scene.timeFactor);
  const panels = createPanels(scene, corners, expansions, sqrt(s));
  const { misfits, datum } = await run(
    {},
    async (compute) => (await fitFrequency(compute, scene, s, expansions, panels))[0],
  );
  return largest(misfits) / datum;
}

/** Section 4.1. */
async function squareRows(run: JobRunner): Promise<Row[]> {
  const misfit = (s: Complex, poles: number): Promise<number> => misfitOf(run, "square-exterior", s, poles, [[0, 0]]);
  const frequencies = [complex(30.16, 8.31), complex(0.72, 58), complex(-86.09, 108)];
  const [fine, [first, second, third]] = await Promise.all([
    Promise.all(frequencies.map((s) => misfit(s, 80))),
    Promise.all([9, 25, 49].map((poles) => misfit(frequencies[0], poles))),
  ]);
  // Equal steps in √m gain equal digits; geometric convergence would give 1.5, and a power of m 0.66.
  const evenness = Math.log(second / third) / Math.log(first / second);
  return [
    ...frequencies.map(({ re, im }, at) => below(`4.1 square, m = 80: misfit at s = ${re} + ${im}i`, 2e-9, fine[at])),
    near("4.1 square: digits gained from √m = 5 to 7, over those from 3 to 5", 1, evenness, 0.2),
  ];
}

/** Section 4.5, at the first Talbot node of t = 0.03, which has the greatest weight. */
async function notchRows(run: JobRunner): Promise<Row[]> {
  const misfit = (centres: readonly Point[]): Promise<number> =>
    misfitOf(run, "l-shape", talbotContour(0.03, TALBOT_NODES).nodes[0], 90, centres);
  const pair: Point[] = [
    [1, 0.5],
    [0.5, 1],
  ];
  const [both, single] = await Promise.all([misfit(pair), misfit([[0.8, 0.8]])]);
  return [
    below("4.5 L, m = 90, two centres: misfit for t = 0.03", 1e-8, both),
    near("4.5 L, m = 90, one centre: log₁₀ of the misfit for t = 0.03", -4.3, Math.log10(single), 1),
  ];
}

/** Section 4.3. */
async function smallBodyRows(run: JobRunner): Promise<Row[]> {
  const { expected } = referenceCase("three-small-polygons");
  const model = referenceModel("three-small-polygons", { times: [1, 10], points: [], tolerance: 1e-3 });
  const { ratios } = await run({}, async (compute) => ({
    ratios: await Promise.all(
      model.boundaries.map(async ({ shape }) => (await logarithmicCapacity(compute, shape, 1e-7)) / 0.3),
    ),
  }));
  const [triangle, square, rightTriangle] = ratios;
  const asymptotic = (await solveSmallBodies(model, run, {})).captured.data;
  const fitted = (await solveByLightning(model, run, {})).captured.data;
  return [
    near("(21) capacity over side: square", 0.59, square, 5e-4),
    near("(21) capacity over side: equilateral triangle", 0.422, triangle, 5e-4),
    near("(21) capacity over leg: right isosceles triangle", 0.476, rightTriangle, 5e-4),
    below(
      "4.3 three bodies: captured, lightning against integral equation",
      1e-4,
      largestDifference(fitted, expected.captured.slice(0, 2).flat()),
    ),
    below(
      "4.3 three bodies: captured, small-body model against lightning",
      1e-3,
      largestDifference(asymptotic, fitted),
    ),
  ];
}

export async function lightningRows(resources: Resources): Promise<Row[]> {
  const run = runnerOn(resources);
  return (await Promise.all([squareRows(run), notchRows(run), smallBodyRows(run)])).flat();
}
