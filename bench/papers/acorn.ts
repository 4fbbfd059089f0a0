/** Chapko and Lavryk (2025): heat inside the acorn, by their double layer, Wienert's rule and their contour. */
import type { Compute } from "../../engine/backend.ts";
import { plus } from "../../engine/numerics/arrays.ts";
import {
  add,
  type Complex,
  complex,
  complexAt,
  exp,
  interleave,
  multiply,
  scale,
  sqrt,
} from "../../engine/numerics/complex.ts";
import { norm } from "../../engine/numerics/complex-matrix.ts";
import { gmres } from "../../engine/numerics/gmres.ts";
import { concatenate } from "../../engine/operator/batch.ts";
import { type Contour, invert, mixingMatrix } from "../../engine/plans/contour.ts";
import type { SpacePoint } from "../../engine/problem/types.ts";
import { readSpaceDiffusion } from "../../engine/space/diffusion/read.ts";
import { createDomain } from "../../engine/space/geometry/domain.ts";
import { toRegion, toUser } from "../../engine/space/geometry/frame.ts";
import { RULE_FIELDS } from "../../engine/space/geometry/patch.ts";
import { normalOf, positionOf } from "../../engine/space/green/drive.ts";
import { DOUBLE } from "../../engine/space/green/plain.ts";
import { wienertRule } from "../../engine/space/spectral/polar-rule.ts";
import { type Series, seriesOf } from "../../engine/space/spectral/series.ts";
import { createSpectralSheet } from "../../engine/space/spectral/sheet.ts";
import { TurnedGrid } from "../../engine/space/spectral/turned-grid.ts";
import { between, dot, lengthOf } from "../../engine/space/vectors.ts";
import { solve } from "../../host/index.ts";
import { Job } from "../../host/scheduler/job.ts";
import type { Resources } from "../../host/scheduler/resources.ts";
import { HEATED_ACORN, HEATED_ACORN_FIELD } from "../../test/support/solids.ts";
import { near, type Row } from "./row.ts";

const SOURCE: SpacePoint = [0, 0, 5];
const PLACE: SpacePoint = [0.1, 0.1, 0.2];
const TIME = 2;
/** Points on each side, the angle, the size, and the error of Table 1. */
const TUNED = [
  [2, 0.98945, 9.794872, 1.27e-8],
  [4, 0.826209, 5.712821, 2.71e-11],
  [8, 1.071071, 3.671795, 1.01e-15],
];
const TABLE_5 = [
  [4, 2.137815e-5],
  [8, 1.962032e-6],
  [16, 7.85194e-9],
];

/** s = size (1 − sin(angle + iu)), with the sign that the paper's orientation loses. */
function contourOf([count, angle, size]: readonly number[]): Contour {
  const step = Math.log(count) / count;
  const places = Array.from({ length: count + 1 }, (_, at) => at * step);
  const factor = (u: number): number => ((u === 0 ? 1 : 2) * step * size) / (2 * Math.PI);
  return {
    nodes: places.map((u) => scale(complex(1 - Math.sin(angle) * Math.cosh(u), -Math.cos(angle) * Math.sinh(u)), size)),
    weights: places.map((u) =>
      scale(complex(Math.cos(angle) * Math.cosh(u), -Math.sin(angle) * Math.sinh(u)), factor(u)),
    ),
  };
}

function fromSource(frequency: Complex, place: SpacePoint): Complex {
  const distance = lengthOf(between(SOURCE, place));
  return scale(exp(scale(sqrt(frequency), -distance)), 1 / (4 * Math.PI * distance));
}

function errorOf(contour: Contour, transforms: readonly Complex[]): number {
  const exact = Math.exp(-(lengthOf(between(SOURCE, PLACE)) ** 2) / (4 * TIME)) / (4 * Math.PI * TIME) ** 1.5;
  return Math.abs(invert(mixingMatrix(contour, [TIME]), transforms.length, interleave(transforms))[0] - exact);
}

/** −ψ/2 + K ψ = g at the 2N² nodes, and then the double layer at the place by the grid's own rule. */
async function byDoubleLayer(compute: Compute, count: number, frequencies: readonly Complex[]): Promise<Complex[]> {
  const domain = createDomain(readSpaceDiffusion({ ...HEATED_ACORN, tolerance: 1e-10 }));
  const series = seriesOf(domain.shells[0], 1e-12) as Series;
  const { grid, points, size } = createSpectralSheet(domain.shells[0], series, { type: "dirichlet" }, count);
  const kappas = frequencies.map((frequency) => scale(sqrt(frequency), domain.unit));
  const [rule, rows] = [wienertRule(count), 2 * count * count];
  const strip = (ring: number) =>
    new TurnedGrid(series, count, rule, grid.thetas[ring], Float64Array.from(grid.phis)).batch(DOUBLE, kappas);
  const held = await compute.hold(
    { count: kappas.length, rows, columns: size, heights: Array(count).fill(2 * count), strip, isReused: true },
    { precision: "double" },
  );
  const nodes = Array.from({ length: rows }, (_, node) => node);
  const rights = frequencies.map((frequency) =>
    interleave(nodes.map((node) => fromSource(frequency, toUser(domain, positionOf(points, node))))),
  );
  async function apply(vectors: readonly (Float64Array | undefined)[]): Promise<Float64Array[]> {
    const densities = vectors.map((own) => own ?? new Float64Array(2 * rows));
    const products = await held.multiply(concatenate(densities.map((own) => grid.analyse(own))));
    return densities.map((own, at) => plus(products.subarray(2 * at * rows, 2 * (at + 1) * rows), own, -0.5));
  }
  const solved = await gmres(
    { multiply: apply, precondition: (_, vector) => vector },
    rights,
    rights.map((right) => 1e-14 * norm(right)),
    200,
  );
  held.dispose();
  return solved.map(({ solution }, at) =>
    nodes
      .map((node) => {
        const offset = between(positionOf(points, node), toRegion(domain, PLACE));
        const phase = scale(kappas[at], lengthOf(offset));
        const weight =
          (points[RULE_FIELDS * node + 3] * dot(offset, normalOf(points, node))) /
          (4 * Math.PI * lengthOf(offset) ** 3);
        return scale(
          multiply(multiply(add(phase, complex(1)), exp(scale(phase, -1))), complexAt(solution, node)),
          weight,
        );
      })
      .reduce(add),
  );
}

/** Over the published figure, which is small. */
function ratioRow(name: string, published: number, computed: number, within: number): Row {
  const agrees = Math.abs(computed / published - 1) <= within;
  return { name, published: published.toExponential(), computed: computed.toExponential(6), agrees };
}

export async function acornRows(resources: Resources): Promise<Row[]> {
  const rows = TUNED.map((tuned) => {
    const contour = contourOf(tuned);
    const error = errorOf(
      contour,
      contour.nodes.map((node) => fromSource(node, PLACE)),
    );
    return ratioRow(`Table 1, ${tuned[0]} points`, tuned[3], error, 0.01);
  });
  const contour = contourOf(TUNED[2]);
  for (const [count, published] of TABLE_5) {
    const error = errorOf(contour, await byDoubleLayer(new Job(resources, {}), count, contour.nodes));
    rows.push(ratioRow(`Table 5, N = ${count}`, published, error, 1e-5));
  }
  const { field } = await solve({ ...HEATED_ACORN, tolerance: 1e-7 }, { backend: "cpu" });
  const corrected = HEATED_ACORN_FIELD.map((value, at) =>
    near(
      `Table 7 corrected, t = ${HEATED_ACORN.times[at >> 1]}, point ${1 + (at % 2)}`,
      Number(value.toFixed(8)),
      field.data[at],
      2e-8,
    ),
  );
  return [...rows, ...corrected];
}
