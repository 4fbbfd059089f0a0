/**
 * A diffusion problem in the region's units, in which the diffusivity is 1: times are D t/unit², and densities are
 * per unit². Normals point into the region, and q is the derivative along them.
 */
import { invalidInput } from "../errors.ts";
import { alongEdge, breaksOf } from "../geometry/breaks.ts";
import { type Curve, pointAt, type Series, signedArea } from "../geometry/curve.ts";
import { seriesEdge, stretchOf } from "../geometry/edge.ts";
import { nearestFoot } from "../geometry/proximity.ts";
import {
  type CheckedRegion,
  contactDistance,
  createRegion,
  type Frame,
  type Region,
  rescale,
  seriesOf,
  toRegion,
} from "../geometry/region.ts";
import { sum } from "../numerics/arrays.ts";
import { describeEnclosure, type Enclosure } from "../plans/enclosure.ts";
import { type BoundaryModel, partsOf } from "../problem/model.ts";
import type { CurveFunction } from "../quadrature/mesh.ts";
import { LOOSEST_AIM } from "../unresolved.ts";
import type { DiffusionModel } from "./types.ts";

export interface Source {
  readonly x: number;
  readonly y: number;
  readonly strength: number;
  /** From the nearest boundary. */
  readonly distance: number;
}

/** What excites one solution. Several share each matrix. */
export interface Drive {
  readonly sources: readonly Source[];
  /** For each curve, f in u = f or in a u − q = f. */
  readonly data: readonly (CurveFunction | undefined)[];
  /** Whether the solution is a probability. Then only its field is wanted, on the scale 1. */
  readonly isProbability: boolean;
}

export interface Setting {
  readonly region: CheckedRegion;
  /** For each curve. A stiff one is a Robin curve whose coefficient is large everywhere. */
  readonly conditions: readonly ("dirichlet" | "robin" | "stiff")[];
  /** For each Robin curve, a. */
  readonly coefficients: readonly (CurveFunction | undefined)[];
  /** Whether a wall that is not Dirichlet closes the region, and no Dirichlet curve lies within. */
  readonly isSealed: boolean;
  /** The density's drive, and then the capture map's if it is wanted. */
  readonly drives: readonly Drive[];
  /** Multiplies the user's times. */
  readonly timeFactor: number;
  /** What the solver aims at, and what it has promised. */
  readonly tolerance: number;
  readonly promised: number;
}

/** A Robin coefficient times its curve's radius. */
const STIFF = 30;
const COEFFICIENT_SAMPLES = 1024;
const NARROWEST_GAP = 1e-3;
/** Beyond this, κ leaves the range of float32. */
const TIME_RANGE = 1e50;

export function hasData({ data }: Drive): boolean {
  return data.some(Boolean);
}

export function isIdle(drive: Drive): boolean {
  return drive.sources.length === 0 && !hasData(drive);
}

/** The strength against which errors are measured. */
export function strongest({ sources }: Drive): number {
  return sources.reduce((most, { strength }) => Math.max(most, Math.abs(strength)), 0);
}

function sampleCoefficient(curve: Curve, coefficient?: CurveFunction): { value: number; length: number }[] {
  const step = (2 * Math.PI) / COEFFICIENT_SAMPLES;
  return Array.from({ length: COEFFICIENT_SAMPLES }, (_, at) => {
    const { x, y, dx, dy } = pointAt(curve, at * step);
    const speed = Math.hypot(dx, dy);
    return { value: coefficient?.(x, y, dy / speed, -dx / speed) ?? 0, length: speed * step };
  });
}

function isStiff(curve: Curve, coefficient: CurveFunction | undefined): boolean {
  return !!coefficient && sampleCoefficient(curve, coefficient).every(({ value }) => value * curve.radius >= STIFF);
}

export function enclosureOf({ region: { curves }, conditions, coefficients, drives }: Setting): Enclosure | undefined {
  if (drives[0].sources.length === 0 || !curves.some(({ encloses }) => encloses)) return undefined;
  const outlets = curves.map((curve, index) => {
    const samples = sampleCoefficient(curve, coefficients[index]);
    const absorption = sum(samples.map(({ value, length }) => Math.abs(value) * length));
    const length = sum(samples.map((sample) => sample.length));
    return { length, absorption: conditions[index] === "dirichlet" ? Infinity : absorption };
  });
  return describeEnclosure(-sum(curves.map(signedArea)), outlets);
}

function placeSources(region: Region, model: DiffusionModel): Source[] {
  const sources = model.sources.map(({ at, strength }, index) => {
    const [x, y] = toRegion(region, at);
    const { curve, distance } = nearestFoot(region.curves, x, y);
    const contact = curve < 0 ? 0 : contactDistance(region, region.curves[curve]);
    if (distance > contact) return { x, y, strength, distance };
    const side = distance > -contact ? "on" : region.curves[curve].encloses ? "outside the wall" : "inside";
    const message = `the source at (${at.join(", ")}) lies ${side} ${region.labels[curve]}. It must lie within the region.`;
    throw invalidInput(`sources[${index}].at`, message);
  });
  return sources.filter(({ strength }) => strength !== 0);
}

/** What multiplies the user's times. */
export function timeFactorOf(
  { diffusivity, times }: Pick<DiffusionModel, "diffusivity" | "times">,
  { unit }: Pick<Frame, "unit">,
): number {
  const timeFactor = diffusivity / unit ** 2;
  for (const time of times) {
    if (time === 0 || (time * timeFactor < TIME_RANGE && time * timeFactor > 1 / TIME_RANGE)) continue;
    throw invalidInput(
      "times",
      `at t = ${time}, diffusivity × t/size² is not between ${1 / TIME_RANGE} and ${TIME_RANGE}.`,
    );
  }
  return timeFactor;
}

/** The boundaries' series, if all are smooth closed curves, each with one steady condition, and mass starts at points. */
export function smoothShapes({ boundaries, initial, tolerance }: DiffusionModel): Series[] | undefined {
  const isPlain = ({ condition }: BoundaryModel): boolean => condition.type !== "list" && !partsOf(condition)[0].signal;
  if (initial || !boundaries.every(isPlain)) return undefined;
  const shapes = boundaries.map(({ shape }, index) =>
    seriesOf(shape, Math.min(tolerance, LOOSEST_AIM), `boundaries[${index}].shape`),
  );
  return shapes.every((shape) => shape !== undefined) ? shapes : undefined;
}

/** Panels need fewer unknowns across a very narrow gap, and they alone can follow a jump or a kink in the data. */
export function suitsTrapezoid({ region, coefficients, drives, tolerance }: Setting): boolean {
  // A lap and a little more, so that the seam is inside.
  const isSmooth = (curve: Curve, own: CurveFunction | undefined): boolean =>
    !own || breaksOf(region, [alongEdge(stretchOf(seriesEdge(curve), 0, 1.01), 1, own)], tolerance).length === 0;
  const functions = [coefficients, drives[0].data];
  return (
    region.narrowest > NARROWEST_GAP &&
    region.curves.every((curve, index) => functions.every((own) => isSmooth(curve, own[index])))
  );
}

export function createSetting(model: DiffusionModel, shapes: readonly Series[]): Setting {
  const { captureMap } = model;
  const tolerance = Math.min(model.tolerance, LOOSEST_AIM);
  const region = createRegion(model.boundaries, shapes);
  const timeFactor = timeFactorOf(model, region);
  const conditions = model.boundaries.map(({ condition }) => partsOf(condition)[0]);
  const isDirichlet = conditions.map(({ type }) => type === "dirichlet");
  const coefficients = conditions.map((own) =>
    own.type === "robin" ? rescale(region, own.coefficient, 1) : undefined,
  );
  const data = conditions.map((own, curve) => rescale(region, own.data, isDirichlet[curve] ? 2 : 3));
  const drives: Drive[] = [{ sources: placeSources(region, model), data, isProbability: false }];
  if (captureMap) {
    // The chance of capture obeys the same equation in the starting point, with u = 1 or a u − q = a on the captors.
    const counted = new Set(captureMap);
    const certain = isDirichlet.map((own, curve) =>
      counted.has(curve) ? (own ? (): number => 1 : coefficients[curve]) : undefined,
    );
    drives.push({ sources: [], data: certain, isProbability: true });
  }
  const isSealed = region.curves.some(({ encloses }) => encloses) && !isDirichlet.includes(true);
  const kinds = region.curves.map((curve, index) => {
    if (isDirichlet[index]) return "dirichlet";
    return isStiff(curve, coefficients[index]) ? "stiff" : "robin";
  });
  return {
    region,
    conditions: kinds,
    coefficients,
    isSealed,
    drives,
    timeFactor,
    tolerance,
    promised: model.tolerance,
  };
}
