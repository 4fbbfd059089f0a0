/** Recordings of known bodies, made by the `wave` kind, and how far an outline is from the truth. */
import { seeded } from "./random.ts";

const polar = (radius) => (t) => [radius(t) * Math.cos(t), radius(t) * Math.sin(t)];

export const BODIES = {
  peanut: polar((t) => 0.5 * Math.sqrt(0.25 * Math.cos(t) ** 2 + Math.sin(t) ** 2)),
  acorn: polar((t) => 0.2 * Math.sqrt(4.25 + 2 * Math.cos(3 * t))),
  kite: (t) => [(Math.cos(t) + 0.65 * Math.cos(2 * t) - 0.65) / 6, (1.5 * Math.sin(t)) / 6],
};

export function pointsOf(curve, count: number) {
  return Array.from({ length: count }, (_, at) => curve((2 * Math.PI * at) / count));
}

export function ring(count: number, radius = 2) {
  return pointsOf(
    polar(() => radius),
    count,
  );
}

/** The experiment of Qu and Ma (2025), with a material and a source distance of our own. */
export const EXPERIMENT = {
  kind: "inverse-scattering",
  incident: { source: [3 * Math.SQRT1_2, 3 * Math.SQRT1_2], signal: "sin(4*t) * exp(-1.6*(t - 3)^2)" },
  penetrable: { speed: 0.7, ratio: 2 },
  receivers: ring(60),
  times: { from: 0, to: 15, count: 129 },
  guess: { center: [-0.6, 0.3], radius: 0.3 },
  degree: 4,
};

/** The wave problem whose `scattered` is what the experiment records. */
export function forwardProblem(curve, { speed, incident, penetrable, receivers, times }, tolerance = 1e-4) {
  const boundaries = [{ shape: { type: "curve", z: curve }, condition: { penetrable } }];
  return { kind: "wave", speed, incident, boundaries, times, points: receivers, tolerance };
}

/** Each sample times 1 + level × Θ, with Θ uniform on (−1, 1). */
export function withNoise({ shape, data }, level: number, seed: number) {
  const random = seeded(seed);
  return { shape, data: data.map((value) => value * (1 + level * random())) };
}

/** Between an outline's points and a thousand of the curve's. */
export function hausdorff({ data }, curve) {
  const found = Array.from({ length: data.length / 2 }, (_, at) => [data[2 * at], data[2 * at + 1]]);
  const truth = pointsOf(curve, 1000);
  const reach = (from, to) =>
    Math.max(...from.map(([x, y]) => Math.min(...to.map(([u, v]) => (x - u) ** 2 + (y - v) ** 2))));
  return Math.sqrt(Math.max(reach(found, truth), reach(truth, found)));
}
