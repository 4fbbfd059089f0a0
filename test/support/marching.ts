/** Exact fields for the marching method, and the paper's first example. */
import { sampleEvenly } from "../../engine/numerics/arrays.ts";
import { marchBoundary } from "../../engine/space/marching/boundary-march.ts";
import { createSetting, solveMarching } from "../../engine/space/marching/solve.ts";
import { createWalls } from "../../engine/space/marching/walls.ts";
import { between, cross, dot, lengthOf, stretch, vectorAt } from "../../engine/space/vectors.ts";
import { readSpaceWave } from "../../engine/space/wave/read.ts";
import reference from "../data/reference/marching.json";
import { runnerOn } from "./polygons.ts";

export function marchOn(resources, problem, options = {}) {
  return solveMarching(readSpaceWave({ kind: "wave", method: "marching", ...problem }), runnerOn(resources), options);
}

export function referenceCase(name: string) {
  return reference.cases.find(({ id }) => id === name);
}

export function largestGap(computed: ArrayLike<number>, expected: ArrayLike<number>): number {
  if (computed.length !== expected.length) throw new Error(`${computed.length} values against ${expected.length}`);
  return Array.from(computed).reduce((most, value, at) => Math.max(most, Math.abs(value - expected[at])), 0);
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
    symbol.reduce((sum, own, lag) => sum + own * (field([x, y, z])[at(t) - lag] ?? 0), 0);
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
    let sum = 0;
    for (let delay = 0; delay < t; delay += 2 / SPEED) sum += (2 / SPEED) * uniformRate(t - delay);
    return sum;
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

/** The largest errors over time in the paper's first example: of φ or q at the pole, and of u at some radii. */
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
      largestGap(values.slice(0, steps + 1), sampleEvenly(exact, 0, 10 / steps, steps + 1));
    const pole = layout.sites.find(({ place }) => place.z === 1);
    const blocks = Array.from({ length: steps / 4 + 1 }, (_, at) => 4 * at);
    return {
      vertices: layout.vertices,
      pole: errorOf(traces.column(pole.slot), formulation === "direct" ? UNIFORM.flux : UNIFORM.density),
      fields: radii.map((r) => errorOf(createProbe()([r, 0, 0], blocks), (t) => UNIFORM.field(t, r))),
    };
  });
}

/** A run of `fast-wave-sphere` or `four-spheres` as a problem, with its scattered field as [time][point]. */
export function fastWave({ spheres = [{ radius: 1 }], c, wave, pulses, points, times }, field: number[][]) {
  const signal = (t: number): number =>
    pulses.reduce((sum, { t0, width, omega }) => sum + Math.cos(omega * t) * Math.exp(-(((t - t0) / width) ** 2)), 0);
  const problem = {
    speed: c,
    boundaries: spheres.map(({ centre, radius }) => ({
      shape: { type: "sphere", center: centre, radius },
      condition: "soft",
    })),
    incident: { ...wave, signal },
    points,
    times: { from: times.start, to: times.start + (times.count - 1) * times.step, count: times.count },
  };
  return { problem, expected: field[0].flatMap((_, time) => field.map((own) => own[time])) };
}
