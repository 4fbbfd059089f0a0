/** Exact fields for the marching method, and the paper's first example. */
import { largest, sampleEvenly, sum } from "../../engine/numerics/arrays.ts";
import { marchBoundary } from "../../engine/space/marching/boundary-march.ts";
import { addSurfaceLoad, surfaceMasses } from "../../engine/space/marching/coupled/elements.ts";
import { createSetting, solveMarching } from "../../engine/space/marching/solve.ts";
import { createWalls } from "../../engine/space/marching/walls.ts";
import { between, cross, dot, lengthOf, stretch, vectorAt } from "../../engine/space/vectors.ts";
import { readSpaceWave } from "../../engine/space/wave/read.ts";
import reference from "../data/reference/marching.json";
import { largestDifference } from "./measures.ts";
import { CUBE_TETRAHEDRA, CUBE_VERTICES } from "./meshes.ts";
import { runnerOn } from "./polygons.ts";

export function marchOn(resources, problem, options = {}) {
  return solveMarching(readSpaceWave({ kind: "wave", method: "marching", ...problem }), runnerOn(resources), options);
}

export function referenceCase(name: string) {
  return reference.cases.find(({ id }) => id === name);
}

function convolve(first: ArrayLike<number>, second: ArrayLike<number>): Float64Array {
  const product = new Float64Array(first.length);
  for (let n = 0; n < product.length; n++)
    for (let j = 0; j <= n && j < second.length; j++) product[n] += second[j] * first[n - j];
  return product;
}

/**
 * A point source as the scheme sees it, u = exp(−r δ(z)/Δt) h/r at speed 1, from the product of the exponential's
 * series. Placed outside the region, it solves the stepped problem of any shape with no error in space.
 */
export function hiddenSource(center, signal: (t: number) => number, timeStep: number, steps: number, scheme = "bdf2") {
  const symbol = (scheme === "euler" ? [1, -1, 0] : [1.5, -2, 0.5]).map((own) => own / timeStep);
  const samples = sampleEvenly(signal, 0, timeStep, steps + 1);
  const known = new Map();
  const field = (point): Float64Array => {
    const r = lengthOf(between(center, point));
    if (known.has(r)) return known.get(r);
    let values = samples.map((own) => (own * Math.exp(-r * symbol[0])) / r);
    for (const power of [1, 2]) {
      const series = new Float64Array(steps + 1);
      for (let n = 0, term = 1; power * n <= steps; term *= (-r * symbol[power]) / ++n) series[power * n] = term;
      values = convolve(values, series);
    }
    known.set(r, values);
    return values;
  };
  const at = (t: number): number => Math.round(t / timeStep);
  const value = ({ x, y, z, t }) => field([x, y, z])[at(t)];
  const rate = ({ x, y, z, t }) =>
    symbol.reduce((total, own, lag) => total + own * (field([x, y, z])[at(t) - lag] ?? 0), 0);
  const slope = (place) => {
    const offset = between(center, [place.x, place.y, place.z]);
    const r = lengthOf(offset);
    return (-dot(offset, [place.nx, place.ny, place.nz]) / r) * (value(place) / r + rate(place));
  };
  /** [step][point] */
  const table = (points) => Array.from(samples).flatMap((_, step) => points.map((point) => field(point)[step]));
  return { value, slope, table, timeStep, scheme, times: { from: 0, to: steps * timeStep, count: steps + 1 } };
}

const SPEED = 1000;
const uniform = (t: number): number => (t > 0 ? (t ** 4 * Math.exp(-2 * t)) / (2 * Math.sqrt(Math.PI)) : 0);
const uniformRate = (t: number): number => (t > 0 ? uniform(t) * (4 / t - 2) : 0);

/** The closed forms of the paper's first example. */
export const UNIFORM = {
  density(t: number): number {
    let total = 0;
    for (let delay = 0; delay < t; delay += 2 / SPEED) total += (2 / SPEED) * uniformRate(t - delay);
    return total;
  },
  flux: (t: number): number => uniform(t) + uniformRate(t) / SPEED,
  field: (t: number, r: number): number => uniform(t - (r - 1) / SPEED) / r,
};

/** As in the paper: points and normals of the true surface, but each triangle's flat area. */
function withFlatJacobian(surface) {
  const areas = Array.from({ length: surface.triangles.length / 3 }, (_, triangle) => {
    const [a, b, c] = [0, 1, 2].map((corner) => vectorAt(surface.vertices, surface.triangles[3 * triangle + corner]));
    return lengthOf(cross(between(a, b), between(a, c)));
  });
  const chart = (triangle, a, b, out, at) => {
    surface.chart(triangle, a, b, out, at);
    const normal = vectorAt(out.subarray(at), 1);
    out.set(stretch(normal, areas[triangle] / lengthOf(normal)), at + 3);
  };
  return { ...surface, chart };
}

/** The longest edges of the paper's levels, rounded up. */
const LEVEL_SIZES = [1.0001, 0.5774, 0.3016, 0.1525];

/** The largest errors over time in the paper's first example: of φ or q at the pole and in L², and of u at some radii. */
export function uniformErrors(resources, level: number, formulation: string, isFlat: boolean, radii: number[]) {
  const steps = 2 ** (level + 3);
  const boundaries = [{ shape: { type: "sphere", radius: 1 }, condition: { dirichlet: ({ t }) => uniform(t) } }];
  const problem = {
    kind: "wave",
    method: "marching",
    formulation,
    speed: SPEED,
    timeStep: 10 / steps,
    times: [10],
    boundaries,
  };
  const { setting } = createSetting(readSpaceWave(problem));
  return runnerOn(resources)({}, async (compute) => {
    const walls = createWalls(setting, [LEVEL_SIZES[level - 1]], () => undefined);
    const surface = isFlat ? withFlatJacobian(walls.surface) : walls.surface;
    const effort = { accuracy: 1e-7, precision: "double", cutoff: isFlat ? 4 : 5, assumesSmooth: isFlat };
    const { traces, layout, createProbe } = await marchBoundary(
      compute,
      setting,
      { ...walls, surface },
      effort,
      () => undefined,
    );
    const errorOf = (values, exact) =>
      largestDifference(values.slice(0, steps + 1), sampleEvenly(exact, 0, 10 / steps, steps + 1));
    const exact = sampleEvenly(formulation === "direct" ? UNIFORM.flux : UNIFORM.density, 0, 10 / steps, steps + 1);
    const flat = surfaceMasses(surface);
    // With the true Jacobian the error is uniform, so only the whole area matters.
    const masses = isFlat ? flat : flat.map((own) => (own * Math.PI) / (3 * sum(flat)));
    const norms = exact.map((value, step) => {
      const errors = traces.step(step).map((own) => own - value);
      const weighted = new Float64Array(errors.length);
      addSurfaceLoad(masses, errors, layout.slots, 1, weighted, layout.slots);
      return Math.sqrt(sum(weighted.map((own, at) => own * errors[at])));
    });
    const pole = layout.sites.find(({ place }) => place.z === 1);
    const blocks = Array.from({ length: steps / 4 + 1 }, (_, at) => 4 * at);
    return {
      vertices: layout.vertices,
      pole: largestDifference(traces.column(pole.slot), exact),
      norm: largest(norms),
      fields: radii.map((r) =>
        errorOf(createProbe()({ position: [r, 0, 0], cell: 0 }, blocks), (t) => UNIFORM.field(t, r)),
      ),
    };
  });
}

/**
 * A run of `fast-wave-sphere` or `four-spheres` as a problem, with its scattered field as [time][point]. It starts at
 * the time `skipped`, before which nothing happens.
 */
export function fastWave(
  { spheres = [{ radius: 1 }], c, wave, pulses, points, times },
  field: number[][],
  skipped = 0,
) {
  const pulse = (t: number, { t0, width, omega }): number => Math.cos(omega * t) * Math.exp(-(((t - t0) / width) ** 2));
  const from = times.start - skipped;
  const problem = {
    speed: c,
    boundaries: spheres.map(({ centre, radius }) => ({
      shape: { type: "sphere", center: centre, radius },
      condition: "soft",
    })),
    incident: { ...wave, signal: (t: number) => sum(pulses.map((own) => pulse(t + skipped, own))) },
    points,
    times: { from, to: from + (times.count - 1) * times.step, count: times.count },
  };
  return { problem, expected: field[0].flatMap((_, time) => field.map((own) => own[time])) };
}

/** The cube [−1.5, 1.5]³ less the cube [−0.5, 0.5]³, in tetrahedra. Each unit of length has `count` cells. */
export function hollowCube(count: number) {
  const side = 3 * count + 1;
  const indexOf = (at: number): number[] => [at % side, Math.floor(at / side) % side, Math.floor(at / side ** 2)];
  const vertices = Array.from({ length: side ** 3 }, (_, at) => indexOf(at).map((own) => own / count - 1.5));
  const offsets = CUBE_VERTICES.map(([x, y, z]) => x + side * (y + side * z));
  const tetrahedra = vertices.flatMap((_, at) => {
    const index = indexOf(at);
    if (index.includes(side - 1) || index.every((own) => Math.floor(own / count) === 1)) return [];
    return CUBE_TETRAHEDRA.map((corners) => corners.map((corner) => at + offsets[corner]));
  });
  return { type: "mesh", vertices, tetrahedra };
}
