/** Diffusion models of polygons, built without a reader, and their errors against the reference cases. */
import { complex } from "../../engine/numerics/complex.ts";
import { buildPlaces } from "../../engine/problem/places.ts";
import { gamma } from "../../engine/special/gamma.ts";
import { runJob } from "../../host/scheduler/job.ts";
import reference from "../data/reference/diffusion.json";
import { caseError } from "./cases.ts";

export const ABSORBING = { type: "dirichlet" };
export const REFLECTING = { type: "robin" };

const [QUARTER, THIRD] = [1 / 4, 1 / 3].map((z) => gamma(complex(z)).re);
/** Logarithmic capacities. A right isosceles triangle's is per leg. */
export const CAPACITY_PER_SIDE = {
  square: QUARTER ** 2 / (4 * Math.PI ** 1.5),
  triangle: (Math.sqrt(3) * THIRD ** 3) / (8 * Math.PI ** 2),
  rightTriangle: (3 ** 0.75 * QUARTER ** 2) / (2 ** 3.5 * Math.PI ** 1.5),
};

export function runnerOn(resources) {
  return (options, action) => runJob(resources, options, action);
}

export function loopOf(vertices) {
  const segments = vertices.map((from, at) => ({ type: "line", from, to: vertices[(at + 1) % vertices.length] }));
  return { segments, closed: true };
}

export function polygon(vertices, condition = ABSORBING) {
  return { shape: { type: "outline", loops: [loopOf(vertices)] }, condition, encloses: false };
}

export function modelOf({ source, times, points = [], grid, ...rest }) {
  return {
    diffusivity: 1,
    method: "lightning",
    tolerance: 1e-5,
    sources: source ? [{ at: source, strength: 1 }] : [],
    times: Float64Array.from(times),
    places: buildPlaces({ points, grid }),
    ...rest,
  };
}

export function referenceCase(name: string) {
  return reference.cases.find(({ id }) => id === name);
}

export function referenceModel(name: string, changes = {}) {
  const { bodies, source, times, points } = referenceCase(name).input;
  return modelOf({ boundaries: bodies.map(({ vertices }) => polygon(vertices)), source, times, points, ...changes });
}

/** The largest error in the units of the tolerance, for a unit source and diffusivity. */
export function errorAgainst(result, expected, times: number[]) {
  const checks = [
    { output: "field", value: expected.density, scale: times.map((time) => 1 / (4 * Math.PI * time)) },
    { output: "flux", value: expected.flux, scale: times.map((time) => 1 / time) },
    { output: "captured", value: expected.captured, scale: 1 },
    { output: "survival", value: expected.survival, scale: 1 },
  ];
  return caseError(
    result,
    checks.filter(({ value }) => value),
  );
}
